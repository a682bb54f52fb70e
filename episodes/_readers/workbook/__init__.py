"""Spreadsheets: .xlsx, and also .xlsm, .xlsb, .xls and .ods."""
