-- From `points`, which has a row for each point of each path, to `scored`, which has a row for each path.
paths AS (
    SELECT COLUMNS('^unit:'),
        list_sort(list_distinct(list(COLUMNS('^joint:'))), 'ASC') AS '\0',
        list(hash(*COLUMNS('^joint:'))) AS labels,
        list(observed) AS observed,
        list(samples) AS samples,
        min(problem) AS problem
    FROM points
    GROUP BY ALL
),
scored AS (
    SELECT COLUMNS('^(unit|joint):'),
        {{ rust.score_path }}(labels, observed, samples, list_product([UNPACK(len(COLUMNS('^joint:')))]), problem, {{ transform }}, {{ shift }}) AS forecast
    FROM paths
)
