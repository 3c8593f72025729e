"""Taking a result away: spreadsheets, and reports that are one HTML file."""

from app.study.report.page import report_html, views_html
from app.study.report.plan_tables import export_plan
from app.study.report.sheets import export_views
from app.study.report.svg import chart_svg

__all__ = ["chart_svg", "export_plan", "export_views", "report_html", "views_html"]
