{% from "snippets.sql" import unit_names, unit_texts %}
-- The end of a query: from `summaries` to the page, by the same steps as in `ranking`, with that table as their source.
page AS (
    WITH _sc_source AS (FROM summaries),
    {% include "steps/lineup.sql" %},
    tasks_to_place AS NOT MATERIALIZED (FROM tasks),
    {% include "steps/times.sql" %},
    described_tasks AS (SELECT *, {{ unit_texts() }} AS cells FROM placed_tasks),
    heading AS (
        SELECT coalesce(any_value({{ unit_names() }}), []) AS columns, {{ time }}::VARCHAR AS time_column, {{ target_time }}::VARCHAR AS target_time,
            {{ across }} AS across, NULL::STRUCT(truth VARCHAR, models VARCHAR[], places VARCHAR[], place_names VARCHAR[]) AS of_hub,
            count(*) - count(model) AS rows_without_model,
            {% if kind in ["sample", "path"] %}(FROM sizes_differ){% else %}false{% endif %} AS sizes_differ,
            {% if kind == "series" %}(SELECT {'metric': any_value(ranked_on), 'point_models': list(model_name) FILTER (NOT has_quantiles)} FROM wide_models){% else %}NULL::STRUCT(metric VARCHAR, point_models VARCHAR[]){% endif %} AS of_series
        FROM by_role
    ),
    {% include "steps/page.sql" %}
)
FROM page
