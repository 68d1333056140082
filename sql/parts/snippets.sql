-- Expressions that several queries share. docs/architecture.md says how to read a template.
--
-- A query cannot name a user's columns, as it is written before they are known. So it renames them with a prefix that
-- gives their role, such as "unit:location", and COLUMNS('^unit:') then stands for all that have this role.

-- The columns that a `Choice` of src/tables/columns.rs picks. Inside COLUMNS(...), a star is the list of all names.
-- The choice is made while the query binds, so no optimisation can skip its errors.
{% macro columns(choice) %}COLUMNS({{ rust.choose_columns }}({{ choice }}, *)){% endmacro %}

-- Lists with an element for each column of the unit.
{% macro unit_names() %}[UNPACK(alias(COLUMNS('^unit:')))]{% endmacro %}
{% macro unit_types() %}[UNPACK(typeof(COLUMNS('^unit:')))]{% endmacro %}
{% macro unit_texts() %}[UNPACK(COLUMNS('^unit:')::VARCHAR)]{% endmacro %}
{% macro unit_hashes() %}[UNPACK(hash(COLUMNS('^unit:')))]{% endmacro %}

-- A row's task or forecast in words, for an error.
{% macro unit_in_words() %}{{ rust.describe_unit }}({{ unit_names() }}, {{ unit_texts() }}){% endmacro %}

-- Each column that has this role, as a DOUBLE. Empty text and NA are NULL. Other text is an error that names the column
-- and the `place`, or NaN if `lenient`. The branch is chosen before the query runs, so numbers cost only their cast.
{% macro number(role, place, lenient=false) %}
{% set cell %}COLUMNS({{ "^" ~ role ~ ":" }}){% endset %}
CASE WHEN can_cast_implicitly({{ cell }}, NULL::DOUBLE) THEN {{ cell }}::DOUBLE
    ELSE coalesce(try_cast({{ cell }} AS DOUBLE), {{ rust.not_a_number }}({{ cell }}::VARCHAR, alias({{ cell }}), {{ place }}, {{ lenient }}))
END
{%- endmacro %}

-- An ensemble's rows. It may have any number, and DuckDB keeps its own lists within memory_limit.
{% macro members_in_lists() %}list(observed), list(predicted), list(id){% endmacro %}

-- A column for each field of the struct `metrics`. Where the user chose the `intervals`, their coverage takes the place
-- of the usual ones'.
{% macro metric_columns(metrics, intervals) %}
{% if intervals %}
    {% for name in intervals.before %}{{ metrics }}.usual.{{ name | identifier }}, {% endfor %}
    {% for name in intervals.names %}{{ metrics }}.covered[{{ loop.index }}] AS {{ name | identifier }}, {% endfor %}
    {% for name in intervals.after %}{{ metrics }}.usual.{{ name | identifier }}, {% endfor %}
{% else %}unnest({{ metrics }}){% endif %}
{% endmacro %}

-- The columns `by` as one value, which tells the contests apart.
{% macro contest_of(by, choice) %}{% if by %}struct_pack(*{{ columns(choice) }}){% else %}0{% endif %}{% endmacro %}

-- The same columns taken out of it again, for a SELECT and for an ORDER BY. Each ends in a comma.
{% macro by_columns(by) %}{% for name in by %}result.contest.{{ name | identifier }} AS {{ name | identifier }}, {% endfor %}{% endmacro %}
{% macro by_order(by) %}{% for name in by %}result.contest.{{ name | identifier }} ASC NULLS LAST, {% endfor %}{% endmacro %}

-- A leaderboard's order: finite skills, then models without a skill by their mean, then infinite skills.
{% macro best_first(mean) -%}
isinf(result.relative_skill) IS TRUE ASC, result.relative_skill ASC NULLS LAST, result.{{ mean | identifier }} ASC NULLS LAST, result.model ASC
{%- endmacro %}

-- DuckDB looks for Ctrl-C only between batches of 2,048 rows. So a row that takes about this long is repeated, and
-- Rust gets only the copy for which this is true. A batch then holds a quarter of a second's work, or one row.
{% macro is_first_copy() %}unnest(range(least(1 + ({{ caller() }}) // 125000, 2048))) = 0{% endmacro %}
