//! Under which guards a street is taken as a public one, and as a private one.

use super::plan::Plan;
use crate::{
    network::conditions::{ConditionsBuilder, GuardId, UNGUARDED},
    osm::rules::{Access, Permission, Profile},
};
use rustc_hash::FxHashMap;
use wayword_formats::{DirectedSegment, ids};

/// Each is `None` if the street is never taken so.
#[derive(Clone, Copy)]
pub struct Admission {
    pub as_public: Option<GuardId>,
    pub as_private: Option<GuardId>,
}

impl From<Access> for Admission {
    fn from(access: Access) -> Self {
        Self {
            as_public: (access == Access::Yes).then_some(UNGUARDED),
            as_private: (access == Access::Private).then_some(UNGUARDED),
        }
    }
}

/// The guard that a permission is one access. `None` if it never is.
fn guard(conditions: &mut ConditionsBuilder, permission: &Permission, access: Access) -> Option<GuardId> {
    let is_possible = if access == Access::Private { permission.can_be_private() } else { permission.best == access };
    let test = permission.varying.as_ref().filter(|_| is_possible).map(|rule| conditions.test(rule, access..=access));
    is_possible.then(|| conditions.guard(UNGUARDED, test.as_slice()))
}

/// The directed segments whose admission does not follow from their ordinary access.
pub fn varying(
    plan: &Plan<'_>,
    profile: Profile,
    conditions: &mut ConditionsBuilder,
) -> FxHashMap<DirectedSegment, Admission> {
    let admission = |directed: DirectedSegment| {
        let own = plan.permission(directed, profile);
        let pocket = plan.pocket(directed.segment(), profile);
        (own.varying.is_some() || pocket.worst() != Access::Yes).then(|| {
            let as_public = guard(conditions, &own, Access::Yes);
            (directed, Admission { as_public, as_private: guard(conditions, &own.and(pocket), Access::Private) })
        })
    };
    ids(2 * plan.ends.len()).filter_map(admission).collect()
}
