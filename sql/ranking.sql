{% extends "source.sql" %}
{% block query %}
WITH
{% include "steps/standings.sql" %}
{% endblock %}
