//! The PBF format. Blocks are decoded on all cores and joined in the file's order.

mod check;
mod frame;
mod wire;

use super::{
    collect::Collected,
    object::{HISTORY, Kind, Member},
    pass::{Contents, Pass},
    tags::Tags,
};
use crate::Progress;
use frame::{Frame, damaged, reframe};
use osmpbf::{DenseNodeInfo, Info, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;
use std::{
    io::Read,
    panic::{AssertUnwindSafe, catch_unwind},
};
use wayword_formats::Point;

const BLOCKS_A_THREAD: usize = 8;
const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// `blocks` has what each block holds. The first pass over a file fills it.
pub fn read(
    mut file: impl Read,
    pass: Pass<'_>,
    blocks: &mut Vec<Contents>,
    collected: &mut Collected,
    progress: &dyn Progress,
) -> Result<(), String> {
    let placed = |offset: u64| move |message: String| format!("block at byte {offset}: {message}");
    let known = blocks.len();
    let mut number = 0;
    let mut offset = 0;
    loop {
        let mut frames = Vec::new();
        while frames.len() < BLOCKS_A_THREAD * rayon::current_num_threads() {
            let Some(frame) = Frame::read(&mut file).map_err(placed(offset))? else { break };
            let start = offset;
            offset += frame.bytes;
            if number < known && !pass.needs(blocks[number]) {
                progress.advance(frame.bytes);
            } else {
                frames.push((frame, start));
            }
            number += 1;
        }
        if frames.is_empty() {
            return Ok(());
        }
        let decode = |&(ref frame, offset): &(Frame, u64)| {
            // osmpbf's sums of deltas panic on overflow in a build that checks for it.
            let decoded = catch_unwind(AssertUnwindSafe(|| decode(frame, offset, pass)));
            progress.advance(frame.bytes);
            decoded.unwrap_or_else(|_| Err(damaged("it holds impossible values"))).map_err(placed(offset))
        };
        for block in frames.par_iter().map(decode).collect::<Vec<_>>() {
            let block = block?;
            blocks.extend((known == 0).then_some(block.contents));
            collected.append(block);
        }
    }
}

fn decode(frame: &Frame, offset: u64, pass: Pass<'_>) -> Result<Collected, String> {
    let mut collected = Collected::default();
    match &frame.kind[..] {
        b"OSMData" => {
            let block = frame.unpack()?;
            check::block(&block).map_err(damaged)?;
            collect(&reframe(&block)?.to_primitiveblock().map_err(damaged)?, pass, &mut collected)?;
        }
        b"OSMHeader" => {
            let header = reframe(&frame.unpack()?)?.to_headerblock().map_err(damaged)?;
            check_features(header.required_features())?;
            collected.note_timestamp(header.osmosis_replication_timestamp());
        }
        // The format allows other types, but a damaged name looks the same.
        _ => collected.skip("PBF blocks of an unknown type", ("block at byte", offset as i64), pass),
    }
    Ok(collected)
}

fn check_features(required: &[String]) -> Result<(), String> {
    match required.iter().find(|feature| !KNOWN_FEATURES.contains(&feature.as_str())) {
        None => Ok(()),
        Some(feature) if feature == "HistoricalInformation" => Err(HISTORY.into()),
        Some(feature) => {
            Err(format!("the file needs the unsupported feature {feature:?}; rewrite it with `osmium cat`"))
        }
    }
}

fn point(nano_lat: i64, nano_lon: i64) -> Option<Point> {
    Point::from_degrees(nano_lat as f64 / 1e9, nano_lon as f64 / 1e9)
}

/// Follows the edits of a block's objects.
#[derive(Default)]
struct Edits {
    /// The last object that had a version, and that version.
    previous: Option<((Kind, i64), i32)>,
    latest_millis: Option<i64>,
}

impl Edits {
    /// Notes an object's edit, and returns whether the object is visible.
    fn admit(&mut self, object: (Kind, i64), info: &Info<'_>) -> Result<bool, String> {
        self.note(object, info.version(), info.milli_timestamp())?;
        Ok(info.visible())
    }

    /// Writers must declare history in the header, but merging extracts of different dates makes a history file without
    /// that. It shows as an object's versions in a row.
    fn note(&mut self, object: (Kind, i64), version: Option<i32>, unix_millis: Option<i64>) -> Result<(), String> {
        self.latest_millis = self.latest_millis.max(unix_millis);
        if let Some(version) = version.filter(|&version| version > 0)
            && let Some((previous, previous_version)) = self.previous.replace((object, version))
            && previous == object
            && previous_version != version
        {
            return Err(HISTORY.into());
        }
        Ok(())
    }
}

fn collect(block: &PrimitiveBlock, pass: Pass<'_>, collected: &mut Collected) -> Result<(), String> {
    // Decoded once a block. osmpbf's own iterator would drop an object's later tags at the first bad byte.
    let strings: Vec<_> = block.raw_stringtable().iter().map(|bytes| String::from_utf8_lossy(bytes)).collect();
    let string = |index: u32| strings.get(index as usize).map_or("", AsRef::as_ref);
    let pair = |(key, value): (u32, u32)| (string(key), string(value));
    let mut tags = Vec::new();
    let mut refs = Vec::new();
    let mut edits = Edits::default();
    for group in block.groups() {
        for node in group.dense_nodes() {
            let info = node.info();
            edits.note(
                (Kind::Node, node.id()),
                info.map(DenseNodeInfo::version),
                info.map(DenseNodeInfo::milli_timestamp),
            )?;
            if !info.is_none_or(DenseNodeInfo::visible) {
                continue;
            }
            tags.splice(.., node.raw_tags().map(|(key, value)| pair((key as u32, value as u32))));
            collected.node(node.id(), point(node.nano_lat(), node.nano_lon()), Tags(&tags), pass);
        }
        for node in group.nodes() {
            if !edits.admit((Kind::Node, node.id()), &node.info())? {
                continue;
            }
            tags.splice(.., node.raw_tags().map(pair));
            collected.node(node.id(), point(node.nano_lat(), node.nano_lon()), Tags(&tags), pass);
        }
        for way in group.ways() {
            if !edits.admit((Kind::Way, way.id()), &way.info())? {
                continue;
            }
            tags.splice(.., way.raw_tags().map(pair));
            refs.splice(.., way.refs());
            let located = refs.iter().zip(way.node_locations());
            for (id, point) in located.filter_map(|(&id, at)| Some((id, point(at.nano_lat(), at.nano_lon())?))) {
                collected.position(id, point, pass);
            }
            collected.way(way.id(), &refs, Tags(&tags), pass);
        }
        for relation in group.relations() {
            if !edits.admit((Kind::Relation, relation.id()), &relation.info())? {
                continue;
            }
            tags.splice(.., relation.raw_tags().map(pair));
            if let Some(wanted) = pass.wanted().filter(|_| Collected::wants_relation(Tags(&tags))) {
                let members = relation.members().map(|member| Member {
                    kind: match member.member_type {
                        RelMemberType::Node => Kind::Node,
                        RelMemberType::Way => Kind::Way,
                        RelMemberType::Relation => Kind::Relation,
                    },
                    id: member.member_id,
                    role: string(member.role_sid as u32),
                });
                collected.relation(relation.id(), &members.collect::<Vec<_>>(), Tags(&tags), wanted);
            }
        }
    }
    collected.note_timestamp(edits.latest_millis.map(|millis| millis / 1000));
    Ok(())
}
