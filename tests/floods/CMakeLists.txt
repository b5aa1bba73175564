foreach(script shores friction supply)
  fvsdg_add_python_test(${script})
endforeach()
