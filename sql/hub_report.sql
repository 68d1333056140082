{% from "snippets.sql" import with_note %}
WITH
{% include "inputs/hub/forecasts.sql" %},
{% include "steps/common_levels.sql" %},

-- A hub need not have targets, and then all its forecasts are one contest.
_sc_source AS (
    SELECT "unit:model" AS model, target, task AS task_number, summary.score AS _sc_score, summary.details AS _sc_details,
        {{ with_note("own_problem", "note") }} AS problem, NULL::VARCHAR AS _sc_none
    FROM (
        SELECT *, summary.problem AS own_problem
        FROM (SELECT *, {{ rust.summarise_quantile }}(observed, forecast, problem, common, {{ page_request }}) AS summary FROM with_common_levels)
    )
),
{% include "steps/lineup.sql" %},

described_tasks AS (
    SELECT tasks.*, cells, round AS place
    FROM tasks JOIN (SELECT unnest({{ rust.unpack_labels }}(packed)) FROM packed_tasks) ON task_number = "unit:task_number"
),
heading AS (
    SELECT matches.roles.columns, matches.roles.round AS time_column, matches.roles.date AS target_time, matches.roles.across,
        {
            'truth': matches.truth,
            'models': (SELECT {{ rust.submitting_models }}((SELECT layout FROM task_ids), coalesce(list(file), [])) FROM glob({{ all_output_globs }})),
            'places': matches.places, 'place_names': matches.place_names
        } AS of_hub,
        0 AS rows_without_model, false AS sizes_differ, NULL::STRUCT(metric VARCHAR, point_models VARCHAR[]) AS of_series
    FROM matched
),
{% include "steps/page.sql" %}
