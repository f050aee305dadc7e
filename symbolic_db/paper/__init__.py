"""The equations, tables and figures of Xiao and Wu (2019), computed afresh."""
