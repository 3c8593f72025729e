"""Taking a result away: spreadsheets, and reports that are one HTML file."""

from app.study.report.page import report_html, views_html
from app.study.report.plan_tables import export_plan
from app.study.report.sheets import export_views

__all__ = ["export_plan", "export_views", "report_html", "views_html"]
