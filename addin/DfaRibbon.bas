Attribute VB_Name = "DfaRibbon"
' The ribbon's callbacks. The build adds one for each button of dfa_engine.excel.buttons.
' None reads its control, since another workbook's ribbon could supply one.
Option Explicit

' Python finds Excel through its active workbook, and Protected View has none.
Private Sub StartWithAnyWorkbook(ByVal action As String)
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    StartAction action
End Sub

' The action ends up on a command line, so it must never come from a workbook or be typed.
Private Sub StartAction(ByVal action As String)
    ' Esc is for Python to see, and must not break into the VBA. Excel resets this afterwards.
    Application.EnableCancelKey = xlDisabled
    RunPython "import dfa_engine.excel.ribbon as ribbon; ribbon." & action
End Sub
