# The tests show the rows that moved. `INSTA_OUTPUT=diff` shows the whole of each table.
behavior:
  output: none
