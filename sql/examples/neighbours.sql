-- Each model's two nearest neighbours, in the hub whose folder is in the environment variable HUB.
-- Distances are on the log scale, so that large locations do not decide them.
WITH
quantiles AS (SELECT * REPLACE (ln(1 + predicted) AS predicted) FROM scorecast.hub_quantiles(getenv('HUB'))),
pairs AS (FROM scorecast.similarity('quantiles'))
SELECT model, neighbour, n, round(cramer_distance, 4) AS cramer_distance
FROM (SELECT unnest([model_a, model_b]) AS model, unnest([model_b, model_a]) AS neighbour, n, cramer_distance FROM pairs)
QUALIFY row_number() OVER (PARTITION BY model ORDER BY cramer_distance) <= 2
ORDER BY model, cramer_distance;
