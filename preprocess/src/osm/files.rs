//! Takes the maps of a build through their passes.

use super::{
    collect::{Collected, Outline, position},
    pass::{Contents, Ids, Pass},
    pbf,
    wanted::Wanted,
    xml,
};
use crate::{Error, Progress, config::Bbox, input};
use std::{cmp::Reverse, io::BufRead, path::Path};

/// A PBF file that can be read again.
struct Rereadable<'a> {
    path: &'a Path,
    blocks: Vec<Contents>,
}

struct Files<'a> {
    rereadable: Vec<Rereadable<'a>>,
    collected: Collected,
    progress: &'a dyn Progress,
}

impl<'a> Files<'a> {
    /// Reads XML and pipes now, in one pass. A PBF file is kept for several passes.
    fn add(&mut self, path: &'a Path, wanted: &Wanted<'_>) -> Result<(), Error> {
        let fault = |message: String| Error::in_file(path.display(), message);
        let mut stream = input::open_unpacked(path)?;
        let start = stream.fill_buf().map_err(|cause| Error::unreadable(path, &cause))?;
        let is_pbf = input::is_pbf(start);
        if let Some(kind) = input::binary_kind(start).filter(|_| !is_pbf) {
            return Err(fault(format!("this is {kind}; give a map as .osm.pbf, .osm or .osm.gz")));
        }
        if is_pbf && path.is_file() {
            self.rereadable.push(Rereadable { path, blocks: Vec::new() });
            return Ok(());
        }
        self.progress.stage(&format!("reading {}", path.display()), 0);
        if is_pbf {
            pbf::read(stream, Pass::Everything(wanted), &mut Vec::new(), &mut self.collected, self.progress)
                .map_err(fault)
        } else {
            xml::read(path, stream, wanted).map(|objects| self.collected.append(objects))
        }
    }

    /// `doing` comes before each file's name in the progress.
    fn read(&mut self, doing: &str, pass: Pass<'_>) -> Result<(), Error> {
        for Rereadable { path, blocks } in &mut self.rereadable {
            let bytes = path.metadata().map_or(0, |metadata| metadata.len());
            self.progress.stage(&format!("{doing} {}", path.display()), bytes);
            let read = pbf::read(input::open_unpacked(path)?, pass, blocks, &mut self.collected, self.progress);
            read.map_err(|message| Error::in_file(path.display(), message))?;
        }
        Ok(())
    }

    fn nodes_inside(&mut self, bbox: Bbox) -> Result<Ids, Error> {
        let read_whole = self.collected.nodes.len();
        self.read("finding the box in", Pass::Inside(bbox))?;
        let inside = self.collected.nodes.iter().filter(|&&(_, point)| bbox.contains(point));
        let ids = Ids::new(inside.map(|&(id, _)| id).collect());
        self.collected.nodes.truncate(read_whole);
        self.collected.nodes.shrink_to_fit();
        Ok(ids)
    }

    fn read_objects(&mut self, wanted: &Wanted<'_>, bbox: Option<Bbox>) -> Result<(), Error> {
        let inside = bbox.map(|bbox| self.nodes_inside(bbox)).transpose()?;
        self.read("reading", Pass::Objects(wanted, inside.as_ref()))?;
        self.collected.take_dated(wanted);
        self.collected.rules = Default::default();
        self.read_members()?;
        if let Some(inside) = inside {
            let mut relations = std::mem::take(&mut self.collected.relations);
            let is_inside = |&way: &i64| self.collected.member(way).is_some_and(|refs| inside.has_any(refs));
            relations.retain(|relation| relation.ways.iter().any(is_inside));
            self.collected.relations = relations;
            let Collected { ways, restrictions, places, named, scenery, members, .. } = &mut self.collected;
            scenery.keep_inside(&inside, |way| position(members, way).map(|at| &members[at].1[..]));
            named.keep_inside(&inside);
            ways.retain(|way| inside.has_any(&way.refs));
            let kept = Ids::new(ways.iter().map(|way| way.id).collect());
            restrictions.retain(|restriction| kept.has(restriction.from));
            places.retain(|place| !matches!(&place.outline, Outline::Nodes(nodes) if !inside.has_any(nodes)));
        }
        Ok(())
    }

    /// Reads the ways that relations are made of. Of a way that several maps have, the longest copy counts.
    fn read_members(&mut self) -> Result<(), Error> {
        let mut ways = Vec::from_iter(self.collected.relations.iter().flat_map(|relation| &relation.ways).copied());
        for place in &self.collected.places {
            if let Outline::Ways(ids) = &place.outline {
                ways.extend(ids);
            }
        }
        ways.extend(self.collected.named.members().chain(self.collected.scenery.members()));
        let ways = Ids::new(ways);
        if !ways.is_empty() {
            self.read("reading the relations of", Pass::Members(&ways))?;
        }
        let Collected { members, named, .. } = &mut self.collected;
        members.retain(|&(way, _)| ways.has(way));
        members.sort_by_key(|(way, refs)| (*way, Reverse(refs.len())));
        members.dedup_by_key(|&mut (way, _)| way);
        named.sketch_areas(|way| position(members, way).map(|at| &members[at].1[..]));
        Ok(())
    }

    fn read_positions(&mut self) -> Result<(), Error> {
        let collected = &self.collected;
        let mut nodes = Vec::from_iter(collected.places.iter().flat_map(|place| collected.corners(&place.outline)));
        let members = collected.relations.iter().flat_map(|relation| &relation.ways);
        nodes.extend(members.filter_map(|&way| collected.member(way)).flatten());
        nodes.extend(collected.ways.iter().flat_map(|street| &street.refs));
        collected.named.list_nodes(|way| collected.member(way), &mut nodes);
        collected.scenery.list_nodes(collected, &mut nodes);
        let nodes = Ids::new(nodes);
        self.collected.nodes.reserve(nodes.len());
        self.read("reading the nodes of", Pass::Positions(&nodes))
    }
}

pub fn collect(
    paths: &[&Path],
    wanted: &Wanted<'_>,
    bbox: Option<Bbox>,
    progress: &dyn Progress,
) -> Result<Collected, Error> {
    let mut files = Files { rereadable: Vec::new(), collected: Collected::default(), progress };
    paths.iter().try_for_each(|path| files.add(path, wanted))?;
    files.read_objects(wanted, bbox)?;
    if !files.rereadable.is_empty() {
        files.read_positions()?;
    }
    Ok(files.collected)
}
