{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import number %}
{% set names %}[UNPACK(alias(COLUMNS('^member:')))]{% endset %}
{% set is_one_list %}{{ rust.is_one_list }}({{ names }}, [UNPACK(typeof(COLUMNS('^member:')))]){% endset %}
WITH
by_role AS (
    SELECT COLUMNS({{ rust.other_columns }}({{ members }}, *)) AS 'other:\0', COLUMNS({{ rust.member_columns }}({{ members }}, *)) AS 'member:\0'
    FROM _sc_source
),

-- Names and types are constants, so the branches are chosen before the query runs.
listed AS (
    SELECT COLUMNS('^other:'),
        CASE WHEN {{ is_one_list }} THEN flatten([UNPACK(COLUMNS('^member:')::DOUBLE[])]) ELSE [UNPACK({{ number("member", source) }})] END AS members,
        CASE WHEN {{ is_one_list }} THEN range(1, len(members) + 1)::VARCHAR[] ELSE {{ rust.member_ids }}({{ names }}) END AS ids
    FROM by_role
)

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    -- A forecast that has no members stays, as one row of NULLs.
    SELECT COLUMNS('(?s)^other:(.*)') AS '\1', unnest(ids) AS sample_id,
        unnest(CASE WHEN len(members) > 0 THEN members ELSE [NULL] END) AS predicted
    FROM listed
)
{% endblock %}
