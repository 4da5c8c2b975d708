//! Which units a request is about: roots, then steps.

use serde_json::Value;

use super::node::Node;
use super::operators::{Dialect, Reader};
use super::{Cause, Counted, Expected, Fault};
use crate::model::Id;
use crate::query::Query;

/// Where a batch gives no depth.
const USUAL_DEPTH: i64 = 1000;

#[derive(Clone, Debug)]
pub struct Selection {
    /// `None` for the whole tenant.
    pub roots: Option<Vec<Id>>,
    /// With none, the roots themselves are selected.
    pub steps: Vec<Step>,
    pub threshold: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub query: Query,
    /// So many links below what came before, or above if negative. At 0, among it.
    pub depth: i64,
}

impl Selection {
    /// The batch shape.
    pub fn parse(request: &Value) -> Result<Selection, Fault> {
        let request = Node::root(request).with_keys(&["$roots", "$query", "$threshold"])?;
        Selection::read(&request, &mut Reader::new(Dialect::Archive), false)
    }

    pub(super) fn read(
        request: &Node,
        reader: &mut Reader,
        checks_depths: bool,
    ) -> Result<Selection, Fault> {
        let roots = request.get("$roots").map(|it| read_roots(&it)).transpose()?.flatten();
        let list = request.required("$query")?;
        let mut steps = Vec::new();
        for step in list.items(Counted::Steps)? {
            let query = reader.operator(&step, Some("$depth"))?;
            let has_start = roots.is_some() || !steps.is_empty();
            let depth = match step.get("$depth") {
                Some(depth) if checks_depths && !has_start => {
                    return Err(depth.fault(Cause::DepthWithoutStart));
                }
                Some(depth) => depth.value.as_i64().ok_or_else(|| depth.not(Expected::Integer))?,
                None if checks_depths && has_start => return Err(step.fault(Cause::MissingDepth)),
                None => USUAL_DEPTH,
            };
            steps.push(Step { query, depth: if has_start { depth } else { 0 } });
        }
        if roots.is_none() && steps.is_empty() {
            return Err(list.fault(Cause::NothingSelected));
        }
        let threshold = request.get("$threshold").map(|it| it.count()).transpose()?;
        Ok(Selection { roots, steps, threshold })
    }
}

/// An id that no store of ours could have made is a root like any unknown one.
fn read_roots(list: &Node) -> Result<Option<Vec<Id>>, Fault> {
    let (items, mut roots) = (list.items(Counted::Roots)?, Vec::new());
    for item in &items {
        let text = item.value.as_str().filter(|text| Id::is_well_formed(text));
        roots.extend(text.ok_or_else(|| item.not(Expected::Id))?.parse::<Id>());
    }
    Ok((!items.is_empty()).then_some(roots))
}
