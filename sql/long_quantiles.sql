{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import number %}
WITH
by_role AS (
    SELECT COLUMNS({{ rust.wide_columns }}(false, *)) AS 'other:\0', COLUMNS({{ rust.wide_columns }}(true, *)) AS 'quantile:\0'
    FROM _sc_source
),

-- The names are constants, so they are read once. Lists that are unnested together give their elements side by side.
{% set meanings %}{{ rust.meanings }}([UNPACK(alias(COLUMNS('^quantile:')))]){% endset %}
long AS (
    SELECT *,
        unnest(struct_extract({{ meanings }}, 'models')) AS "result:model",
        unnest(struct_extract({{ meanings }}, 'levels')) AS "result:quantile_level",
        unnest([UNPACK({{ number("quantile", source) }})]) AS "result:predicted"
    FROM by_role
)

SELECT COLUMNS('(?s)^(?:other|result):(.*)') AS '\1'
FROM (SELECT COLUMNS({{ rust.result_columns }}('quantile:', *)) FROM long)
{% endblock %}
