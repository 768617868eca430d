"""The shared index, on Elasticsearch or OpenSearch."""
