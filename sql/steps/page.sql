-- From `described_tasks` and the one row of `heading` to the page. src/tables/steps/page.rs has the struct `heading`.
contests AS (
    SELECT contest AS own_contest, row_number() OVER (ORDER BY contest ASC) AS contest_place FROM (SELECT DISTINCT contest FROM tasks)
),
page_rows AS (
    SELECT contest_place, [{% for name in by %}contest.{{ name | identifier }}::VARCHAR, {% endfor %}]::VARCHAR[] AS label,
        cells, place, weight, ids, scores, details, problems
    FROM described_tasks JOIN contests ON contest IS NOT DISTINCT FROM own_contest
    UNION ALL BY NAME
    SELECT struct_pack(
        request := {{ page_request }}, rules,
        models := (SELECT coalesce(list(name ORDER BY id ASC), []) FROM models),
        columns, time_column, target_time, across, of_hub, rows_without_model, sizes_differ, of_series) AS heading
    FROM heading, rules
)

SELECT {{ aggregate("write_page", "heading", "contest_place", "label", "cells", "place", "weight", "ids", "scores", "details", "problems") }} AS html
FROM page_rows
