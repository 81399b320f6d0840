// The entry point of every kernel. A dispatch of more than 65,535 workgroups is folded into rows,
// so `run` must expect invocations past the end.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  run((group.y * groups.x + group.x) * WORKGROUP_SIZE + lane);
}
