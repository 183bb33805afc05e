//! The sections that a composition reads.

use crate::{
    error::{Error, damaged},
    metric::{IndexKind, Node},
    prepared::{Base, Stretches},
    view::View,
};
use alloc::rc::Rc;
use wayword_formats::{ArchivedJoints, Joints, OverlayView, Rank, VertexId};

/// The overlay of a base or, where its costs depend on time, its lower bounds.
pub fn overlay_of<'a>(view: &View<'a>, base: Base) -> Result<OverlayView<'a>, Error> {
    let shortened = if view.graph.is_as_stored() { None } else { view.shortened(base.key) };
    let overlay = view.overlay(IndexKind::OVERLAY, base.key).map(|overlay| overlay.with(shortened));
    overlay.or_else(|| view.overlay(IndexKind::LOWER_BOUNDS, base.key)).ok_or_else(damaged)
}

/// A base with its section.
#[derive(Clone, Copy)]
pub struct OpenBase<'a> {
    pub base: Base,
    pub overlay: OverlayView<'a>,
}

impl OpenBase<'_> {
    /// An overlay lacks the vertices that no street edge leads to.
    #[inline]
    pub fn rank(&self, vertex: VertexId) -> Option<Rank> {
        self.overlay.ranks.find(VertexId(vertex.0.checked_sub(self.base.offset)?), self.base.state)
    }
}

/// A pattern's stretches, on one blob.
#[derive(Clone)]
pub struct Composer<'a> {
    view: &'a View<'a>,
    pub stretches: &'a Stretches,
    /// For each stretch.
    pub(super) bases: Rc<[Option<OpenBase<'a>>]>,
    pub(super) joints: Option<&'a ArchivedJoints>,
}

impl<'a> Composer<'a> {
    pub fn new(view: &'a View<'a>, stretches: &'a Stretches) -> Result<Self, Error> {
        let open = |base| Ok(OpenBase { base, overlay: overlay_of(view, base)? });
        let bases = stretches.list.iter().map(|stretch| stretch.base.map(open).transpose());
        Ok(Self { view, stretches, bases: bases.collect::<Result<_, Error>>()?, joints: view.section::<Joints>(0)? })
    }

    #[inline]
    pub(super) fn stretch_of(&self, node: Node) -> usize {
        self.stretches.number(node.state, self.view.graph.layer(node.vertex))
    }

    #[inline]
    pub(super) fn rank(&self, stretch: usize, vertex: VertexId) -> Option<Rank> {
        self.bases[stretch].as_ref()?.rank(vertex)
    }
}
