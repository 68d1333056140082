//! The macro `series_report`.

use minijinja::{Value, context};
use scorecast_bridge::many_numbers;
use scorecast_kernel::series::ModelScorer;
use scorecast_report::{ForecastSummary, Kind, Request, is_scaled};

use super::inputs::scores::Layout;
use super::inputs::series::{self, ModelPlan, WideRow};
use super::inputs::weights;
use super::plan::{
    Column, Definition, Error, Part, Query, Result, Signature, Step, arguments, from_bytes, names, template,
};
use super::steps::page::{self, SCORE};

static PART: Part = Part {
    template: template!("series_report.sql"),
    uses: &[&series::PART, &page::OF_SUMMARIES],
    steps: || vec![summarise_row()],
};

/// The column that counts each series' forecasts from each cutoff.
const STEP: &str = "step ahead";

arguments!(Arguments {
    /// the score to rank on. NULL is `scaled_pinball`, or `mase` if a model has no quantiles or lacks some of the common levels. Without a history, those are not scaled
    metric: Option<Column> = "NULL",
    /// the columns that split the source into separate contests
    by: Option<Vec<Column>> = "NULL",
    /// more columns to break each contest down by, besides the step ahead
    across: Vec<Column> = "[]",
} with {
    series: series::Arguments,
    weights: weights::Arguments,
    page: page::Arguments,
});

pub fn define() -> Definition {
    Definition {
        name: "series_report",
        description: "The page of `report` for the table that `score_series` takes. The models are ranked on scaled scores, \
                      with each series as one observation, and the forecasts are drawn in their own units.",
        example: "WITH past AS (SELECT unique_id, ds, ds * unique_id AS y FROM range(1, 9) a(unique_id), range(6) b(ds)), \
                  wide AS (SELECT *, y + 0.5::DOUBLE AS ETS, 3::DOUBLE * unique_id AS Naive FROM past WHERE ds > 3) \
                  FROM scorecast.series_report('wide', history := 'past', baseline := 'Naive')",
        formula: "those of `score_series` and `report`",
        source: "Hyndman and Koehler (2006), and Diebold and Mariano (1995)",
        meanings: &[
            (
                "intervals",
                "the central intervals, in percent, that are drawn. A model that lacks one shows its nearest",
            ),
            ("cluster", "the columns whose values are independent of each other. NULL is the `series`"),
        ],
        signature: Signature {
            first: "source history season series time_column observed cutoff models intervals baseline metric by weight title",
            left_out: &["transform", "shift", "levels", "lags"],
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { metric, by, across, series, weights, page }: &Arguments) -> Result<Value> {
    let metric = metric.as_ref().map(|column| column.name.to_ascii_lowercase());
    let is_scaled = metric.as_deref().map_or(series.history.is_some(), is_scaled);
    if let Some(metric) = &metric {
        Kind::Series.check_metric(metric)?;
    }
    if is_scaled && series.history.is_none() {
        return Err(Error::Null { argument: "history", wanted: "name the table by which this metric is scaled" });
    }
    let cluster = if page.rules.cluster.is_empty() { &series.series } else { &page.rules.cluster };
    let scores = Layout {
        by: by.clone(),
        model: Column::new("model", "model"),
        unit: None,
        metrics: None,
        weights: weights::Arguments { weight: weights.weight.clone() },
    };
    let kept = [scores.by(), across, cluster, weights.weight.as_slice()].concat();
    let mut layout = series.layout(&kept, vec!["problem".into(), STEP.into()]);
    layout.metric = metric;
    let request = Request {
        by: names(scores.by()),
        cluster: names(cluster),
        weight: weights.weight.clone().map(|column| column.name),
        series: names(&series.series),
        origin: series.cutoff.clone().map(|column| column.name),
        season: is_scaled.then_some(series.season),
        ..page.request(&series.source.0, Kind::Series, "")
    };
    let table =
        scores.table(&series.source.0, Column::new("metric", SCORE)).requiring_in_unit(across.iter().chain(cluster));
    let (of_page, of_series) = (page.values(&request, table)?, series.values(&layout, true)?);
    Ok(context! {
        kind => Kind::Series.name(),
        is_scaled,
        step => STEP,
        time => (),
        cluster => names(cluster),
        target_time => series.time_column.name.clone(),
        across => [vec![STEP.into()], names(across)].concat(),
        ..context! { ..of_series, ..of_page }
    })
}

fn summarise_row() -> Step {
    let overload = many_numbers(|plan, rows, columns| -> Result<Vec<ForecastSummary>> {
        let ModelPlan { columns: model, common, intervals, metric } = from_bytes(plan)?;
        let scorer = ModelScorer::new(&model, &common);
        let summary = |row: WideRow<'_>| {
            let metrics = scorer.metrics(row.observed(), |place| row.value(place), row.errors(), None);
            let (quantiles, point) =
                (model.quantiles_in(|place| row.value(place)), model.centre().and_then(|place| row.value(place)));
            Ok(ForecastSummary::of_series(
                metrics,
                (point, &quantiles),
                row.observed(),
                (&common, &intervals),
                &metric,
            )?)
        };
        rows.map(|row| summary(WideRow { columns, row })).collect()
    });
    Step::new("summarise_row", overload)
}
