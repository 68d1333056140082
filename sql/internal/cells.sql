-- Reading one cell of a file or table. `cell` is a column, whose name goes into the error with
-- `place`, unless a `name` is given.

-- Text without the spaces around it. Empty and NA are NULL.
CREATE MACRO scorecast.internal.as_text(cell) AS
    nullif(nullif(trim(cell::VARCHAR), ''), 'NA');

-- For a cell that did not convert: NULL if it was empty, and an error otherwise.
CREATE MACRO scorecast.internal.unreadable(caller, cell, name, place, wanted) AS
    CASE WHEN scorecast.internal.as_text(cell) IS NOT NULL
        THEN error(format('{}: {} is ''{}'' in {}, but must be {}, or NA',
            caller, coalesce(name, alias(cell)), cell::VARCHAR, place, wanted))
    END;

CREATE MACRO scorecast.internal.as_number(caller, cell, place, name := NULL) AS coalesce(
    try_cast(cell AS DOUBLE),
    scorecast.internal.unreadable(caller, cell, name, place, 'a number such as 1234.5'));

-- A plain cast would round 1.5.
CREATE MACRO scorecast.internal.as_integer(caller, cell, place, name := NULL) AS CASE
    WHEN try_cast(cell AS INTEGER) = try_cast(cell AS DOUBLE) THEN try_cast(cell AS INTEGER)
    ELSE scorecast.internal.unreadable(caller, cell, name, place, 'a whole number')
END;

-- A plain cast would put 01/04/25 in the year 1.
CREATE MACRO scorecast.internal.as_date(caller, cell, place, name := NULL) AS CASE
    WHEN try_cast(cell AS DATE) >= DATE '1000-01-01' THEN try_cast(cell AS DATE)
    ELSE scorecast.internal.unreadable(caller, cell, name, place, 'a date written YYYY-MM-DD')
END;
