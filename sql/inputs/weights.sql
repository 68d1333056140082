{% from "snippets.sql" import unit_in_words %}
-- A task's weight, from the list `weights` that has those of its rows. It is an error unless they are one sound weight.
{% macro task_weight(column) -%}
coalesce({{ rust.weight_of }}(weights), {{ rust.refuse_weights }}(weights, {{ column }}, {{ unit_in_words() }}))
{%- endmacro %}
