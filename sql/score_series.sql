{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import unit_columns, with_note %}
WITH
{% include "inputs/series/rows.sql" %},

scored AS (
    SELECT COLUMNS('^unit:'), observed, note AS _sc_note,
        unnest({{ rust.score_row }}(model_plan, observed, absolute_error, squared_error, UNPACK(COLUMNS('^value:'))))
        {% for name in coverage_names %}
        , {{ rust.is_covered }}(model_plan, observed, {{ loop.index0 }}, observed, UNPACK(COLUMNS('^value:'))) AS {{ name | identifier }}
        {% endfor %}
    FROM model_rows
)

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT {{ unit_columns() }}, observed, ae_point, se_point, quantile_score, {% for name in coverage_names %}{{ name | identifier }}, {% endfor %}
        mase, msse, scaled_pinball, {{ with_note("problem", "_sc_note") }} AS problem
    FROM scored
)
{% endblock %}
