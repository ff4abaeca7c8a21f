//! Plans nested blocks and loops that do what the `goto`s of one block do.
//!
//! A forward jump leaves a block that ends at the label, and a backward jump restarts a loop that
//! begins there. Only a jump into the middle of such a loop needs a state variable.
//!
//! Variables stay in scope because Lua allows no forward jump over a declaration, and because a
//! loop that holds a declaration goes on to the end of the block.

use crate::resolve::LabelUse;
use crate::token::Position;
use std::cmp::Reverse;

/// More entangled labels than this get a state variable, which needs no nesting.
const MAX_NESTED_LABELS: usize = 32;

/// The statements from `start` up to, but not including, `end`.
pub struct Region {
    pub start: usize,
    pub end: usize,
    pub shape: Shape,
}

pub enum Shape {
    /// A block that is left to reach these labels.
    Skip(Vec<Position>),
    /// A loop that is restarted to reach this label.
    Repeat(Position),
    /// A loop that is restarted to reach any of these labels, whose number from 1 is its state.
    Dispatch(Vec<Position>),
    /// Runs only if the state of the innermost dispatch is at most this.
    Stage(usize),
}

/// The reach of a label's jumps.
#[derive(Clone, Copy)]
struct Reach {
    label: Position,
    statement: usize,
    start: usize,
    end: usize,
    /// How many declarations come before the label.
    scope: usize,
}

/// Gives properly nested regions, outer ones first, for a block of `length` statements.
/// `declarations` lists the statements that declare variables.
pub fn plan<'a>(
    labels: impl Iterator<Item = &'a LabelUse>,
    declarations: &[usize],
    length: usize,
) -> Vec<Region> {
    let reach = |label: &LabelUse| {
        let statement = label.statement;
        let scope = declarations.partition_point(|&declaration| declaration < statement);
        let end = label.last_jump.map_or(statement, |jump| jump + 1);
        let declares = declarations.get(scope).is_some_and(|&declaration| declaration < end);
        let (start, end) =
            (label.first_jump.unwrap_or(statement), if declares { length } else { end });
        Reach { label: label.at, statement, start, end, scope }
    };
    let mut reaches: Vec<_> = labels.map(reach).collect();
    reaches.sort_by_key(|reach| reach.start);

    let mut regions = Vec::new();
    let mut rest = &mut reaches[..];
    while let Some(&Reach { start, mut end, scope, .. }) = rest.first() {
        let overlapping = rest.iter().take_while(|reach| {
            let overlaps = reach.start < end && reach.scope == scope;
            if overlaps {
                end = end.max(reach.end);
            }
            overlaps
        });
        let (group, later) = rest.split_at_mut(overlapping.count());
        group.sort_by_key(|reach| reach.statement);
        regions.extend(nest(group).unwrap_or_else(|| dispatch(group, start, end)));
        rest = later;
    }
    regions.sort_by_key(|region| (region.start, Reverse(region.end)));
    regions
}

/// Widens the regions of a group of labels until they nest, if they can.
fn nest(group: &[Reach]) -> Option<Vec<Region>> {
    if group.len() > MAX_NESTED_LABELS {
        return None;
    }
    let mut regions: Vec<Region> = Vec::new();
    for reach in group.iter().rev().filter(|reach| reach.end > reach.statement) {
        let inner = regions.iter().filter(|later| later.start < reach.end);
        let end = inner.map(|later| later.end).fold(reach.end, usize::max);
        regions.push(Region { start: reach.statement, end, shape: Shape::Repeat(reach.label) });
    }
    for reach in group.iter().filter(|reach| reach.start < reach.statement) {
        let (jump, end) = (reach.start, reach.statement);
        if regions.iter().any(|other| jump < other.start && other.start < end && end < other.end) {
            return None;
        }
        let left_by_jump = regions.iter().filter(|other| jump < other.end && other.end <= end);
        let start = left_by_jump.map(|other| other.start).fold(jump, usize::min);
        regions.push(Region { start, end, shape: Shape::Skip(vec![reach.label]) });
    }
    Some(regions)
}

fn dispatch(group: &[Reach], mut start: usize, end: usize) -> Vec<Region> {
    let labels = group.iter().map(|reach| reach.label).collect();
    let mut regions = vec![Region { start, end, shape: Shape::Dispatch(labels) }];
    for (state, reach) in group.iter().enumerate() {
        if start < reach.statement {
            regions.push(Region { start, end: reach.statement, shape: Shape::Stage(state) });
        }
        start = reach.statement;
    }
    regions
}
