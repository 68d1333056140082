-- Expressions that several queries share. docs/architecture.md says how to read a template.
--
-- A query cannot name a user's columns, as it is written before they are known. So it renames them with a prefix that
-- gives their role, such as "unit:location", and COLUMNS('^unit:') then stands for all that have this role.

-- The columns that a `Choice` of src/tables/plan/columns.rs picks. Inside COLUMNS(...), a star is the list of all names.
-- The choice is made while the query binds, so no optimisation can skip its errors.
{% macro columns(choice) %}COLUMNS({{ rust.choose_columns }}({{ choice }}, *)){% endmacro %}

-- A table with one more column, whose name says what types the others have. A choice of columns sees only names, and
-- regexp_extract is the one function that names a column by a value. Each type is taken as that of a list, since the
-- type of a bare NULL would be no constant.
{% macro with_types(table) %}
SELECT *, unnest(regexp_extract('', '()', [{{ rust.types_as_name }}([UNPACK(typeof([COLUMNS(*)]))])])) FROM {{ table | identifier }}
{% endmacro %}

-- Whether the source has no column for this role. Unlike `alias`, a type is known before the query runs.
{% macro lacks_column(role) %}instr(typeof(struct_pack(*COLUMNS({{ "^" ~ role ~ ":" }}))), ':_sc_none')::BOOLEAN{% endmacro %}

-- The unit's columns under their own names.
{% macro unit_columns() %}COLUMNS('(?s)^unit:(.*)') AS '\1'{% endmacro %}

-- Lists with an element for each column of the unit.
{% macro unit_names() %}[UNPACK(alias(COLUMNS('^unit:')))]{% endmacro %}
{% macro unit_types() %}[UNPACK(typeof(COLUMNS('^unit:')))]{% endmacro %}
{% macro unit_texts() %}[UNPACK(COLUMNS('^unit:')::VARCHAR)]{% endmacro %}
{% macro unit_hashes() %}[UNPACK(hash(COLUMNS('^unit:')))]{% endmacro %}

-- A table of forecasts as the checks of their unit take it, with one more of its columns.
{% macro for_unit_check(table, column, model_column) %}
SELECT {{ unit_hashes() }} AS hashes, hash(observed) AS observation, {{ column | identifier }}, {{ unit_names() }} AS names, {{ model_column }} AS model_column
FROM {{ table | identifier }}
{% endmacro %}

-- A row's task or forecast in words, for an error.
{% macro unit_in_words() %}{{ rust.describe_unit }}({{ unit_names() }}, {{ unit_texts() }}){% endmacro %}

-- A forecast's problem, with the note that its input has made on it.
{% macro with_note(problem, note) %}CASE WHEN {{ note | identifier }} IS NULL THEN {{ problem | identifier }} ELSE concat_ws('; ', {{ problem | identifier }}, {{ note | identifier }}) END{% endmacro %}

-- Each column that has this role, as a DOUBLE. Empty text and NA are NULL. Other text is an error that names the column
-- and the `place`, or NaN if `lenient`. The branch is chosen before the query runs, so numbers cost only their cast.
{% macro number(role, place, lenient=false) %}
{% set cell %}COLUMNS({{ "^" ~ role ~ ":" }}){% endset %}
CASE WHEN can_cast_implicitly({{ cell }}, NULL::DOUBLE) THEN {{ cell }}::DOUBLE
    ELSE coalesce(try_cast({{ cell }} AS DOUBLE), {{ rust.not_a_number }}({{ cell }}::VARCHAR, alias({{ cell }}), {{ place }}, {{ lenient }}))
END
{%- endmacro %}

-- Some of the unit's columns as one value, such as those `by` that tell the contests apart.
{% macro as_one_value(by) -%}
{% if by %}struct_pack({% for name in by %}{{ name | identifier }} := {{ ("unit:" ~ name) | identifier }}{% if not loop.last %}, {% endif %}{% endfor %}){% else %}0{% endif %}
{%- endmacro %}

-- The same columns taken out of it again, for a SELECT and for an ORDER BY. Each ends in a comma.
{% macro by_columns(by) %}{% for name in by %}result.contest.{{ name | identifier }} AS {{ name | identifier }}, {% endfor %}{% endmacro %}
{% macro by_order(by) %}{% for name in by %}result.contest.{{ name | identifier }} ASC NULLS LAST, {% endfor %}{% endmacro %}

-- DuckDB looks for Ctrl-C only between batches of 2,048 rows. So a slow row is repeated, according to the caller's
-- estimate of its work in nanoseconds. This is true in one of the copies, and only that one goes to Rust. A batch then
-- holds a quarter of a second's work, or one row.
{% macro is_working_copy() %}unnest(range(least(1 + ({{ caller() }}) // 125000, 2048))) = 0{% endmacro %}
