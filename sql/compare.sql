{% extends "parts/source.sql" %}
{% block query %}
WITH
{% include "parts/tasks.sql" %},
{% include "parts/intervals.sql" %},
{% include "parts/adjusted.sql" %}
{% endblock %}
