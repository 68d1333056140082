{% from "snippets.sql" import by_columns, by_order %}
-- From `tests` to a result that has a row for each ordered pair of models, by their names.

-- Holm's adjustment (1979): each p-value is multiplied by the number of those that are at least as large, and then raised
-- to the adjusted value of any smaller one. Windows do it, since they keep to memory_limit however many pairs there are.
multiplied AS (SELECT *, test.pval * count(test.pval) OVER (PARTITION BY contest ORDER BY test.pval DESC NULLS LAST) AS product FROM tests),
adjusted AS (
    SELECT contest, test,
        if(test.pval IS NULL, test.forth.pval, least(1, max(product) OVER (PARTITION BY contest ORDER BY test.pval ASC NULLS LAST))) AS adj_pval
    FROM multiplied
),
ordered_pairs AS (
    SELECT contest,
        unnest(if(test.forth.model = test.back.model, [test.forth], [test.forth, test.back]), recursive := true),
        adj_pval
    FROM adjusted
),
result AS (
    SELECT pairs.* REPLACE (a.name AS model, b.name AS compare_against)
    FROM ordered_pairs AS pairs
    JOIN models AS a ON a.id = pairs.model
    JOIN models AS b ON b.id = pairs.compare_against
)
SELECT {{ by_columns(by) }} result.* EXCLUDE (contest{% if after_adj_pval %}, {{ after_adj_pval }}), {{ after_adj_pval }}{% else %}){% endif %}
FROM result
ORDER BY {{ by_order(by) }} result.model ASC, result.compare_against ASC
