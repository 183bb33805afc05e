//! The PBF format. Blocks are decoded on all cores and joined in the file's order.

mod check;
mod frame;
mod wire;

use super::{
    HISTORY, Tags, Wanted,
    collect::{Collected, Kind, Member},
};
use crate::Progress;
use frame::{Frame, reframe};
use osmpbf::{PrimitiveBlock, RelMemberType};
use rayon::prelude::*;
use std::{
    io::Read,
    panic::{AssertUnwindSafe, catch_unwind},
};
use wayword_formats::Point;

const BLOCKS_AT_ONCE: usize = 128;
const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the file is damaged or cut short ({cause}); download it again")
}

pub fn read(mut file: impl Read, wanted: &Wanted<'_>, progress: &dyn Progress) -> Result<Collected, String> {
    let placed = |offset: u64| move |message: String| format!("block at byte {offset}: {message}");
    let mut collected = Collected::default();
    let mut offset = 0;
    loop {
        let mut frames = Vec::new();
        while frames.len() < BLOCKS_AT_ONCE {
            let Some(frame) = Frame::read(&mut file).map_err(placed(offset))? else { break };
            let next = offset + frame.bytes;
            frames.push((frame, std::mem::replace(&mut offset, next)));
        }
        if frames.is_empty() {
            return Ok(collected);
        }
        let decode = |&(ref frame, offset): &(Frame, u64)| {
            // osmpbf's sums of deltas panic on overflow in a build that checks for it.
            let decoded = catch_unwind(AssertUnwindSafe(|| decode(frame, offset, wanted)));
            progress.advance(frame.bytes);
            decoded.unwrap_or_else(|_| Err(damaged("it holds impossible values"))).map_err(placed(offset))
        };
        for block in frames.par_iter().map(decode).collect::<Vec<_>>() {
            collected.append(block?);
        }
    }
}

fn decode(frame: &Frame, offset: u64, wanted: &Wanted<'_>) -> Result<Collected, String> {
    match &frame.kind[..] {
        b"OSMData" => {
            let block = frame.unpack()?;
            check::block(&block).map_err(damaged)?;
            collect(&reframe(&block)?.to_primitiveblock().map_err(damaged)?, wanted)
        }
        b"OSMHeader" => {
            let header = reframe(&frame.unpack()?)?.to_headerblock().map_err(damaged)?;
            match header.required_features().iter().find(|feature| !KNOWN_FEATURES.contains(&feature.as_str())) {
                None => Ok(Collected::default()),
                Some(feature) if feature == "HistoricalInformation" => Err(HISTORY.into()),
                Some(feature) => {
                    Err(format!("the file needs the unsupported feature {feature:?}; rewrite it with `osmium cat`"))
                }
            }
        }
        // The format allows other types, but a damaged name looks the same.
        _ => Ok(Collected {
            skipped: vec![("PBF blocks of an unknown type", "block at byte", offset as i64)],
            ..Collected::default()
        }),
    }
}

fn point(nano_lat: i64, nano_lon: i64) -> Option<Point> {
    Point::from_degrees(nano_lat as f64 / 1e9, nano_lon as f64 / 1e9)
}

/// Writers must declare history in the header, but merging extracts of different dates makes some without.
#[derive(Default)]
struct Versions(Option<(Kind, i64, i32)>);

impl Versions {
    /// Whether to read an object. History lists an object's versions in a row.
    fn admit(&mut self, kind: Kind, id: i64, version: Option<i32>, is_visible: bool) -> Result<bool, String> {
        if let Some(version) = version.filter(|&version| version > 0)
            && self.0.replace((kind, id, version)).is_some_and(|old| (old.0, old.1) == (kind, id) && old.2 != version)
        {
            return Err(HISTORY.into());
        }
        Ok(is_visible)
    }
}

fn collect(block: &PrimitiveBlock, wanted: &Wanted<'_>) -> Result<Collected, String> {
    // Decoded once a block. osmpbf's own iterator would drop an object's later tags at the first bad byte.
    let strings: Vec<_> = block.raw_stringtable().iter().map(|bytes| String::from_utf8_lossy(bytes)).collect();
    let string = |index: u32| strings.get(index as usize).map_or("", AsRef::as_ref);
    let pair = |(key, value): (u32, u32)| (string(key), string(value));
    let mut collected = Collected::default();
    let mut tags = Vec::new();
    let mut refs = Vec::new();
    let mut versions = Versions::default();
    for group in block.groups() {
        for node in group.dense_nodes() {
            let (version, is_visible) = node.info().map_or((None, true), |info| (Some(info.version()), info.visible()));
            if !versions.admit(Kind::Node, node.id(), version, is_visible)? {
                continue;
            }
            tags.splice(.., node.raw_tags().map(|(key, value)| pair((key as u32, value as u32))));
            collected.node(node.id(), point(node.nano_lat(), node.nano_lon()), Tags(&tags), wanted);
        }
        for node in group.nodes() {
            if !versions.admit(Kind::Node, node.id(), node.info().version(), node.info().visible())? {
                continue;
            }
            tags.splice(.., node.raw_tags().map(pair));
            collected.node(node.id(), point(node.nano_lat(), node.nano_lon()), Tags(&tags), wanted);
        }
        for way in group.ways() {
            if !versions.admit(Kind::Way, way.id(), way.info().version(), way.info().visible())? {
                continue;
            }
            tags.splice(.., way.raw_tags().map(pair));
            refs.splice(.., way.refs());
            let located = refs.iter().zip(way.node_locations());
            collected.nodes.extend(located.filter_map(|(&id, at)| Some((id, point(at.nano_lat(), at.nano_lon())?))));
            collected.way(way.id(), &refs, Tags(&tags), wanted);
        }
        for relation in group.relations() {
            if !versions.admit(Kind::Relation, relation.id(), relation.info().version(), relation.info().visible())? {
                continue;
            }
            tags.splice(.., relation.raw_tags().map(pair));
            if Collected::wants_relation(Tags(&tags)) {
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
    Ok(collected)
}
