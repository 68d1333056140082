-- Choosing columns by name. Inside COLUMNS(...), a star is the list of all column names, so these
-- run while DuckDB binds the query, and no optimisation can drop their errors.
--
-- Working columns and CTEs start with _sc_, to keep clear of users' names. COLUMNS refuses an empty
-- set, so each relation carries the NULL column _sc_none, which any choice may fall back on.

-- A list of names, from a list, one name or NULL.
CREATE MACRO scorecast.internal.name_list(given) AS
    CASE WHEN typeof(given) = 'VARCHAR' THEN [given::VARCHAR] ELSE coalesce(given::VARCHAR[], []) END;

CREATE MACRO scorecast.internal.has_name(names, name) AS
    coalesce(list_contains(list_transform(names, lambda _sc_each: lower(_sc_each)), lower(name)), false);

CREATE MACRO scorecast.internal.names_except(names, unwanted) AS
    list_filter(names, lambda _sc_name: NOT scorecast.internal.has_name(unwanted, _sc_name));

-- Whether a column is the user's or a result, and not a working one.
CREATE MACRO scorecast.internal.is_own(name) AS NOT starts_with(name, '_sc_');

CREATE MACRO scorecast.internal.shown_names(names) AS
    '[' || array_to_string([_sc_name FOR _sc_name IN names IF scorecast.internal.is_own(_sc_name)], ', ') || ']';

CREATE MACRO scorecast.internal.shown_fields(fields) AS regexp_replace(fields::VARCHAR, '(, )?''_sc_none'': NULL', '');

-- The first of the wanted columns that is present, or else _sc_none.
CREATE MACRO scorecast.internal.first_present(wanted, present) AS
    [coalesce(list_filter(wanted, lambda _sc_name: scorecast.internal.has_name(present, _sc_name))[1], '_sc_none')];

-- The wanted columns, or an error that names the first missing one.
CREATE MACRO scorecast.internal.required(caller, argument, wanted, present) AS
    list_transform(wanted, lambda _sc_name: CASE
        WHEN scorecast.internal.has_name(present, _sc_name::VARCHAR) THEN _sc_name::VARCHAR
        ELSE _scorecast_fail(format(
            '{}: {} names the column ''{}'', but must name one of the source''s columns {}',
            caller, argument, coalesce(_sc_name::VARCHAR, 'NULL'), scorecast.internal.shown_names(present)))
    END);

-- An option in lower case, or an error that lists the choices.
CREATE MACRO scorecast.internal.choice(caller, argument, given, allowed) AS CASE
    WHEN list_contains(allowed, lower(given::VARCHAR)) THEN lower(given::VARCHAR)
    ELSE _scorecast_fail(format(
        '{}: {} is ''{}'', but must be one of ''{}''',
        caller, argument, coalesce(given::VARCHAR, 'NULL'), array_to_string(allowed, ''', ''')))
END;

-- A value, once an option that it does not depend on has been checked.
CREATE MACRO scorecast.internal.after(checked, value) AS CASE WHEN checked IS NOT NULL THEN value END;

CREATE MACRO scorecast.internal.transform_name(caller, transform) AS
    scorecast.internal.choice(caller, 'transform', transform, ['none', 'log1p', 'sqrt']);

-- The names, unless one is also that of a result. `holder` says what has the columns.
CREATE MACRO scorecast.internal.apart_from(caller, holder, names, results) AS list_transform(names, lambda _sc_unit: CASE
    WHEN scorecast.internal.has_name(results, _sc_unit) THEN _scorecast_fail(format(
        '{}: {} has a column ''{}'', but that is the name of a result; rename it or leave it out', caller, holder, _sc_unit))
    ELSE _sc_unit
END);

-- A column of the user's as a number. Empty text and NA are NULL, and other text is an error. The test of the type is
-- settled before the query runs, and keeps DuckDB from spelling out every number in case the error needs it.
CREATE MACRO scorecast.internal.as_number(caller, cell, place, name := NULL) AS CASE
    WHEN regexp_full_match(typeof(cell), 'DOUBLE|FLOAT|BOOLEAN|U?[A-Z]+INT|U?INTEGER|DECIMAL\([0-9,]+\)') THEN try_cast(cell AS DOUBLE)
    ELSE coalesce(try_cast(cell AS DOUBLE), CASE WHEN trim(cell::VARCHAR) NOT IN ('', 'NA') THEN error(format(
        '{}: {} is ''{}'' in {}, but must be a number such as 1234.5, or NA', caller, coalesce(name, alias(cell)), cell::VARCHAR, place))
    END)
END;

-- The rows of a user's table, view, CTE or data frame.
CREATE MACRO scorecast.internal.source_rows(caller, source) AS TABLE
SELECT *, NULL::VARCHAR AS _sc_none
FROM query_table(coalesce(source::VARCHAR, _scorecast_fail(caller || ': source is NULL, but must name a table')));

CREATE MACRO scorecast.internal.group_fields("by", ending) AS array_to_string(list_transform(
    scorecast.internal.name_list("by"), lambda _sc_name: '_sc_group."' || replace(_sc_name, '"', '""') || '"' || ending), ' ');

-- SQL that gives a result its final shape: the `by` columns in the order asked for, out of the
-- struct _sc_group, then its own columns. It is sorted by group, then by `ordering`.
CREATE MACRO scorecast.internal.by_group(result, "by", ordering) AS format(
    'SELECT {} COLUMNS(lambda _sc_name: scorecast.internal.is_own(_sc_name)) FROM {} ORDER BY {} {}',
    scorecast.internal.group_fields("by", ','), result, scorecast.internal.group_fields("by", ' ASC NULLS LAST,'), ordering);

-- The `by` columns for the struct _sc_group, which may not be among the `others`.
CREATE MACRO scorecast.internal.group_names(caller, "by", others, names) AS ['_sc_none'] || scorecast.internal.required(
    caller, 'by', scorecast.internal.name_list("by"), scorecast.internal.names_except(names, others));
