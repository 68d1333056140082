-- The user's table, around a query that reads it. It stands outside, so that none of the query's own names can hide it.
-- COLUMNS refuses to pick no column, so a choice of none picks the added one.
WITH _sc_source AS (SELECT *, NULL::VARCHAR AS _sc_none FROM query_table({{ source }}))
FROM (
{% block query %}{% endblock %}
)
