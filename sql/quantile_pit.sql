CREATE MACRO scorecast.main.quantile_pit(
    source, "by" := ['model'], observed := 'observed', predicted := 'predicted', level := 'quantile_level'
) AS TABLE
WITH
-- How many forecasts have each set of edges, and so many of them below the observation.
_sc_kinds AS MATERIALIZED (
    SELECT _sc_group, [0] || _sc_levels || [1] AS _sc_edges, _sc_passed, count(*) / sum(count(*)) OVER (PARTITION BY _sc_group) AS _sc_share
    FROM (
        SELECT _sc_group, _sc_placing.levels AS _sc_levels, len(list_filter(_sc_placing.holds, lambda _sc_holds: NOT _sc_holds)) AS _sc_passed
        FROM scorecast.internal.placings('quantile_pit', source, "by", observed, predicted, level, false)
    )
    GROUP BY _sc_group, _sc_levels, _sc_passed
),
_sc_bins AS (
    SELECT _sc_group, min(_sc_edge) AS lower, lead(lower) OVER (PARTITION BY _sc_group ORDER BY lower ASC) AS upper
    FROM (SELECT _sc_group, unnest(_sc_edges) AS _sc_edge FROM _sc_kinds)
    GROUP BY _sc_group, round(_sc_edge, 6)
    QUALIFY upper IS NOT NULL
),
-- A forecast's share is spread evenly between the two levels that its observation falls between.
_sc_spreads AS (
    SELECT _sc_group, _sc_edges[_sc_passed + 1] AS _sc_from, _sc_edges[_sc_passed + 2] AS _sc_to, sum(_sc_share) AS _sc_mass
    FROM _sc_kinds
    GROUP BY ALL
),
_sc_densities AS (
    SELECT _sc_bins._sc_group, lower, upper, coalesce(sum(_sc_mass / (_sc_to - _sc_from)), 0) AS density,
        rtrim(bar(density, 0, max(density) OVER (), 40)) AS bar
    FROM _sc_bins LEFT JOIN _sc_spreads
        ON _sc_bins._sc_group IS NOT DISTINCT FROM _sc_spreads._sc_group AND (lower + upper) / 2 BETWEEN _sc_from AND _sc_to
    GROUP BY _sc_bins._sc_group, lower, upper
)
FROM query(scorecast.internal.by_group('_sc_densities', "by", 'lower ASC'));
