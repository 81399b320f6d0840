// The pair function of dense tiles for the metrics, whose key is the fold itself.
//
// A pair function defines, for four pairs at once:
//   Partial                                                          starts as zeros
//   fn weightOf(column: u32) -> f32                                  read once for a whole tile
//   fn foldColumn(partial: Partial, gaps: vec4f, weight: f32) -> Partial
//   fn either(left: Partial, right: Partial, takesRight: bool) -> Partial
//   fn keysOf(partial: Partial) -> vec4f                             zero for equal points, below FAR

alias Partial = vec4f;

fn weightOf(column: u32) -> f32 {
  return 1.0;
}

fn foldColumn(partial: Partial, gaps: vec4f, weight: f32) -> Partial {
  return foldGaps(partial, gaps);
}

fn either(left: Partial, right: Partial, takesRight: bool) -> Partial {
  return select(left, right, takesRight);
}

fn keysOf(partial: Partial) -> vec4f {
  return partial;
}
