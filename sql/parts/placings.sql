{% from "parts/snippets.sql" import columns, contest_of, number, unit_in_words %}
-- From a long table of quantiles to `placings`, which says where each forecast's observation fell.
by_role AS (
    SELECT
        {{ contest_of(by, contest) }} AS contest,
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(observed) }} AS 'observed:\0',
        {{ columns(predicted) }} AS 'predicted:\0',
        {{ columns(level) }} AS 'level:\0'
    FROM _sc_source
),
forecast_rows AS (
    SELECT contest, COLUMNS('^unit:'),
        {{ number("observed", source, lenient=skip_bad) }} AS observed,
        {{ number("predicted", source, lenient=skip_bad) }} AS predicted,
        {{ number("level", source, lenient=skip_bad) }} AS level,
        {{ with_ends }} AS with_ends
    FROM by_role
),

-- The fields of `placed` are those of src/kernel/quantile/placing.rs.
placings AS (
    SELECT contest, COLUMNS('^unit:'), placed
    FROM (
        SELECT contest, COLUMNS('^unit:'), {{ aggregate("placing", "observed", "predicted", "level", "with_ends") }} AS placed
        FROM forecast_rows
        GROUP BY ALL
    )
    {% if skip_bad %}
    WHERE len(placed.levels) > 0 AND NOT placed.has_nan
    {% else %}
    -- A forecast with no levels is refused if it has a fault, and else left out.
    WHERE CASE WHEN len(placed.levels) > 0 THEN true ELSE {{ rust.refuse_forecast }}({{ unit_in_words() }}, placed.fault) END
    {% endif %}
)
