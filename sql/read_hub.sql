{% from "snippets.sql" import unit_columns %}
{% from "inputs/hub/snippets.sql" import model_and_task_ids, with_task_ids %}
WITH
{% include "inputs/hub/submitted.sql" %},

result AS (
    SELECT {{ model_and_task_ids() }}, output_type, rows
    FROM (SELECT model AS "text:model", * FROM ({% call with_task_ids() %}SELECT *, {{ rust.unpack_task }}(task) AS cells FROM submitted{% endcall %}))
)

SELECT {{ unit_columns() }}, result.output_type,
    unnest({{ rust.unpack_ids }}(result.rows)) AS output_type_id,
    unnest({{ rust.unpack_numbers }}(result.rows)) AS value
FROM result
