-- From a hub's folder to `submitted`, which has a row for each task and output type in each file.
{% include "inputs/hub/files.sql" %},

-- The task and its rows are packed into bytes.
submitted AS (
    SELECT model, part.*
    FROM (SELECT parse_path(file)[-2] AS model, unnest(parts) AS part FROM files)
)
