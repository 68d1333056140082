-- The user's table, around a query that reads it. It stands outside, so that none of the query's own names can hide it.
-- COLUMNS refuses to pick no column, so a choice of none picks the added one.
-- A query may name it several times, but then the columns' types leave only one of those to read its rows.
WITH _sc_source AS NOT MATERIALIZED (SELECT *, NULL::VARCHAR AS _sc_none FROM query_table({{ source }}))
{% if history is defined and history %}, _sc_history AS (SELECT *, NULL::VARCHAR AS _sc_none FROM query_table({{ history }})){% endif %}
FROM (
{% block query %}{% endblock %}
)
