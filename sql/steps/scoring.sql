{% from "snippets.sql" import unit_columns, with_note %}
-- The end of a query: from `forecasts` to a table of scores.
{% if scores_quantiles %}{% include "steps/common_levels.sql" %},{% endif %}
scored AS (
    {% if scores_quantiles %}
    SELECT COLUMNS('^(unit:|note$)'), observed, {{ rust[scorer] }}(observed, forecast, problem, common, {{ scoring }}) AS metrics FROM with_common_levels
    {% elif observes_a_number %}
    SELECT COLUMNS('^(unit:|note$)'), observed, {{ rust[scorer] }}(observed, forecast, problem, {{ scoring }}) AS metrics
        {% if has_own_crps %}, {{ rust.crps_alone }}(observed, forecast, problem, {{ scoring }}) AS crps{% endif %}
    FROM forecasts
    {% elif scorer == "score_cdf" %}
    SELECT COLUMNS('^(unit:|note$)'), truth.text AS observed, {{ rust[scorer] }}(truth, forecast, common) AS metrics
    FROM forecasts JOIN (SELECT task, {{ rust.common_thresholds }}(list(forecast)) AS common FROM forecasts GROUP BY task) USING (task)
    {% else %}
    SELECT COLUMNS('^(unit:|note$)'), truth.text AS observed, {{ rust[scorer] }}(truth, forecast) AS metrics FROM forecasts
    {% endif %}
)

{% if has_notes %}
SELECT * EXCLUDE (_sc_note) REPLACE ({{ with_note("problem", "_sc_note") }} AS problem)
{% else %}
SELECT COLUMNS(lambda name: name <> '_sc_none')
{% endif %}
FROM (
    SELECT {{ unit_columns() }}, scored.observed, {% if has_notes %}scored.note AS _sc_note,{% endif %}
    {% if intervals %}
        -- The coverage of the intervals that the user chose takes the place of the usual ones'.
        {% for name in intervals.before %}scored.metrics.usual.{{ name | identifier }}, {% endfor %}
        {% for name in intervals.names %}scored.metrics.covered[{{ loop.index }}] AS {{ name | identifier }}, {% endfor %}
        {% for name in intervals.after %}scored.metrics.usual.{{ name | identifier }}, {% endfor %}
    {% elif has_own_crps %}
        scored.crps, metrics.* EXCLUDE (crps)
    {% else %}
        unnest(scored.metrics)
    {% endif %}
    FROM scored
)
