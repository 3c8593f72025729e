"""Taking a result away: spreadsheets, and reports for the screen or for paper."""

from app.results.report.page import Medium, report_html, views_html
from app.results.report.plan_tables import export_plan
from app.results.report.sheets import export_views
from app.results.report.svg import chart_svg

__all__ = ["Medium", "chart_svg", "export_plan", "export_views", "report_html", "views_html"]
