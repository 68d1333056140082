{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import number, with_types %}
WITH
-- DuckDB's time to choose columns by their names grows with the square of their number. So every column is made a number,
-- and the members are taken from that list.
by_role AS (
    SELECT COLUMNS({{ rust.ensemble_columns }}({{ members }}, 'other', *)) AS 'other:\0',
        COLUMNS({{ rust.ensemble_columns }}({{ members }}, 'text', *)) AS 'text:\0',
        COLUMNS({{ rust.ensemble_columns }}({{ members }}, 'list', *))::DOUBLE[] AS listed,
        [UNPACK(try_cast(COLUMNS(*) AS DOUBLE))] AS numbers,
        {{ rust.find_members }}({{ members }}, [UNPACK(alias(COLUMNS(*)))]) AS found
    FROM ({{ with_types("_sc_source") }})
),
listed AS (
    SELECT COLUMNS('^other:'),
        CASE WHEN found.is_one_list THEN listed ELSE list_select(numbers, found.places) END AS members,
        CASE WHEN found.is_one_list THEN range(1, len(members) + 1)::VARCHAR[] ELSE found.ids END AS ids
    FROM by_role
    -- This gives the error for a member's text that is no number.
    WHERE list_count([UNPACK({{ number("text", source) }})]) >= 0
)

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    -- A forecast that has no members stays, as one row of NULLs.
    SELECT COLUMNS('(?s)^other:(.*)') AS '\1', unnest(ids) AS sample_id,
        unnest(CASE WHEN len(members) > 0 THEN members ELSE [NULL] END) AS predicted
    FROM listed
)
{% endblock %}
