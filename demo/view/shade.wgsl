// Eye-dome lighting (C. Boucheny, 2009): darkens a pixel by how far it lies behind those around it.

@group(0) @binding(0) var<uniform> reach: f32;
@group(0) @binding(1) var depths: texture_depth_2d;

const FARTHEST = 0.9995;
const STEEPNESS = 30.0;
const DARKEST = 0.45;

@vertex
fn place(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
  return vec4f(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

fn depthAt(pixel: vec2i) -> f32 {
  return textureLoad(depths, clamp(pixel, vec2i(), vec2i(textureDimensions(depths)) - 1), 0);
}

@fragment
fn fill(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let pixel = vec2i(position.xy);
  let depth = depthAt(pixel);
  if (depth > FARTHEST) {
    discard;
  }
  let across = vec2i(i32(reach), 0);
  let around = vec4f(depthAt(pixel + across), depthAt(pixel - across), depthAt(pixel + across.yx), depthAt(pixel - across.yx));
  let behind = dot(max(depth - around, vec4f()), vec4f(1.0)) / (depth * (1.0 - depth));
  return vec4f(0.0, 0.0, 0.0, DARKEST * (1.0 - exp(-STEEPNESS * behind)));
}
