{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import pairs_by_name %}
WITH
{% include "parts/tasks.sql" %},
{% include "parts/intervals.sql" %},
{{ pairs_by_name("intervals", by) }}
{% endblock %}
