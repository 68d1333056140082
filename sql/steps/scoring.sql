{% from "snippets.sql" import unit_columns %}
-- The end of a query: from `forecasts` to a table of scores.
scored AS (
    {% if observes_a_number %}
    SELECT COLUMNS('^unit:'), observed, {{ rust[scorer] }}(observed, forecast, problem, {{ scoring }}) AS metrics FROM forecasts
    {% elif scorer == "score_cdf" %}
    -- A forecast with fewer thresholds has a smaller sum. Where the hub lists none, each is held to all that its task has.
    SELECT COLUMNS('^unit:'), truth.text AS observed,
        {{ rust[scorer] }}(struct_update(truth, listed := {{ rust.asked_thresholds }}(truth.listed, of_task)), forecast) AS metrics
    FROM forecasts JOIN (SELECT task_number, list(forecast) AS of_task FROM forecasts GROUP BY ALL) USING (task_number)
    {% else %}
    SELECT COLUMNS('^unit:'), truth.text AS observed, {{ rust[scorer] }}(truth, forecast) AS metrics FROM forecasts
    {% endif %}
)

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT {{ unit_columns() }}, scored.observed,
    {% if intervals %}
        -- The coverage of the intervals that the user chose takes the place of the usual ones'.
        {% for name in intervals.before %}scored.metrics.usual.{{ name | identifier }}, {% endfor %}
        {% for name in intervals.names %}scored.metrics.covered[{{ loop.index }}] AS {{ name | identifier }}, {% endfor %}
        {% for name in intervals.after %}scored.metrics.usual.{{ name | identifier }}, {% endfor %}
    {% else %}
        unnest(scored.metrics)
    {% endif %}
    FROM scored
)
