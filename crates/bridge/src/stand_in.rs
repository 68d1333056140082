//! Ways to call an aggregate that only give an error, which says what to do instead.

use super::declaration::Function;
use super::overload::Overload;
use super::params::ParamInfo;
use super::sql_type::SqlType;

pub struct StandIn {
    pub params: Vec<ParamInfo>,
    pub returns: SqlType,
    pub error: String,
}

/// The stand-ins of one of `all` the functions. A scalar has none.
pub fn stand_ins(function: &Function, all: &[Function]) -> Vec<StandIn> {
    if !function.is_aggregate() {
        return Vec::new();
    }
    let twin_name = format!("list_{}", function.name);
    let twin = all.iter().find(|twin| twin.name == twin_name);
    let mut stand_ins = twin.map(|twin| for_lists(function, twin)).unwrap_or_default();
    if let Some(error) = &function.aggregate_refusal {
        stand_ins.extend(calls(function).map(|(params, overload)| StandIn {
            params: params.to_vec(),
            returns: overload.returns.clone(),
            error: error.clone(),
        }));
    }
    stand_ins
}

/// The parameters of each way to call a function, and the overload that they belong to.
fn calls(function: &Function) -> impl Iterator<Item = (&[ParamInfo], &Overload)> {
    function.overloads.iter().flat_map(|overload| overload.arities().map(move |params| (params, overload)))
}

/// For calling the aggregate with its twin's arguments. DuckDB's own error would not mention the twin.
///
/// An aggregate whose rows are only lists has none, since a NULL would match both, and DuckDB would refuse the call.
fn for_lists(aggregate: &Function, twin: &Function) -> Vec<StandIn> {
    let mut stand_ins: Vec<StandIn> = Vec::new();
    for (of_rows, overload) in calls(aggregate) {
        let has_same_names =
            |of_lists: &[ParamInfo]| of_lists.iter().map(|param| param.name).eq(of_rows.iter().map(|param| param.name));
        let Some((of_lists, _)) = calls(twin).find(|(of_lists, _)| has_same_names(of_lists)) else { continue };
        let (mut params, mut listed, mut is_distinct) = (of_rows.to_vec(), Vec::new(), false);
        for (param, of_list) in params.iter_mut().zip(of_lists).filter(|(a, b)| a.sql_type != b.sql_type) {
            is_distinct |= !matches!(param.sql_type, SqlType::List(_));
            param.sql_type = with_any_element(&of_list.sql_type);
            listed.push(param.name);
        }
        let has_same_types = |known: &StandIn| {
            known.params.iter().map(|param| &param.sql_type).eq(params.iter().map(|param| &param.sql_type))
        };
        if is_distinct && !stand_ins.iter().any(has_same_types) {
            let error = format!(
                "this aggregate takes one {} from each row; for lists of them, call {} instead",
                listed.join(" and "),
                twin.name
            );
            stand_ins.push(StandIn { params, returns: overload.returns.clone(), error });
        }
    }
    stand_ins
}

/// Lists of any type, nested as deeply as these. No string literal casts to them, so none makes a call ambiguous.
fn with_any_element(lists: &SqlType) -> SqlType {
    if let SqlType::List(element) = lists { SqlType::List(Box::new(with_any_element(element))) } else { SqlType::Any }
}
