//! Small files that use much of each format.

use base64::Engine;
use chiaro_core::Image;
use serde_json::{Value, json};

/// An L of area 0.75 whose first corner cannot see all the others, a path of two segments, and a point.
pub const OBJ: &str = "# a comment\nmtllib a.mtl\no ell\n\
    v 1 0.5 0\nv 0.5 0.5 0\nv 0.5 1 0\nv 0 1 0\nv 0 0 0\nv 1 0 0\nvt 0.25 0.25\nvn 0 0 2\n\
    usemtl paint\ns 1\nf 1/1/1 2/1/1 3/1/1 -3/1/1 -2/1/1 -1/-1/-1\nl 1 2 3\np 4\n";

pub const MTL: &str = "newmtl paint\nKd 1 0 0\nKs 0.5\nNs 30\nd 0.5\nKe 2 0 0\nPm 1\n\
    map_Kd -s 2 2 1 -clamp on a.png\nmap_d a.png\nbump -bm 0.5 a.png\nmap_Pr a.png\n";

/// A square of area 2.25.
pub const STL: &str = "solid plate\n\
    facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 1.5 1.5 0\nendloop\nendfacet\n\
    facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 1.5 0\nvertex 0 1.5 0\nendloop\nendfacet\n\
    endsolid plate\n";

/// The same L as in [`OBJ`], red at its first corner, with one edge.
pub const PLY: &str = "ply\nformat ascii 1.0\ncomment a remark\nelement vertex 6\n\
    property float x\nproperty double y\nproperty short z\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\n\
    element face 1\nproperty list uchar int vertex_indices\n\
    element edge 1\nproperty int vertex1\nproperty int vertex2\n\
    end_header\n1 0.5 0 255 0 0\n0.5 0.5 0 9 9 9\n0.5 1 0 9 9 9\n0 1 0 9 9 9\n0 0 0 9 9 9\n1 0 0 9 9 9\n\
    6 0 1 2 3 4 5\n0 3\n";

/// [`PLY`] in binary.
pub fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let (header, body) = PLY.split_once("end_header\n").unwrap();
    let format = if is_big_endian { "binary_big_endian" } else { "binary_little_endian" };
    let mut file = format!("{}end_header\n", header.replace("ascii", format)).into_bytes();
    let types = format!("{}biiiiiiii", "fdsbbb".repeat(6));
    for (number, kind) in body.split_whitespace().map(|word| word.parse::<f64>().unwrap()).zip(types.chars()) {
        let mut bytes: Vec<u8> = match kind {
            'f' => (number as f32).to_le_bytes().into(),
            'd' => number.to_le_bytes().into(),
            's' => (number as i16).to_le_bytes().into(),
            'i' => (number as i32).to_le_bytes().into(),
            _ => vec![number as u8],
        };
        if is_big_endian {
            bytes.reverse();
        }
        file.extend(bytes);
    }
    file
}

pub const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0];

pub fn bytes_of(floats: &[f32]) -> Vec<u8> {
    floats.iter().flat_map(|float| float.to_le_bytes()).collect()
}

/// One [`TRIANGLE`] for each value of the spare 16 bits.
pub fn binary_stl(title: &[u8], marks: &[u16]) -> Vec<u8> {
    let mut file = title.to_vec();
    file.resize(80, b' ');
    file.extend((marks.len() as u32).to_le_bytes());
    file.extend(marks.iter().flat_map(|mark| [&[0; 12][..], &bytes_of(&TRIANGLE), &mark.to_le_bytes()].concat()));
    file
}

pub fn png(side: u32, texel: [u8; 4]) -> Vec<u8> {
    Image::from_fn((side, side), |_, _| texel).to_png().unwrap()
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes))
}

/// One node that shows [`TRIANGLE`].
pub fn gltf() -> Value {
    json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"uri": data_uri(&bytes_of(&TRIANGLE))}],
    })
}

/// The same with a colour texture.
pub fn textured_gltf(uri: &str) -> Value {
    let mut file = gltf();
    file["meshes"][0]["primitives"][0]["material"] = json!(0);
    file["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
    file["textures"] = json!([{"source": 0}]);
    file["images"] = json!([{"uri": uri}]);
    file
}

/// The same drawn at each corner of itself, and scaled by a sparse accessor: the second copy to (2, 1, 1).
pub fn instanced_gltf() -> Value {
    let mut file = gltf();
    let buffer = [bytes_of(&TRIANGLE), bytes_of(&[1.0; 9]), bytes_of(&[2.0, 1.0, 1.0]), vec![1]].concat();
    let sparse = json!({
        "count": 1,
        "indices": {"bufferView": 0, "byteOffset": 84, "componentType": 5121},
        "values": {"bufferView": 0, "byteOffset": 72},
    });
    let scales =
        json!({"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse});
    file["accessors"].as_array_mut().unwrap().push(scales);
    file["bufferViews"][0]["byteLength"] = json!(buffer.len());
    file["buffers"][0]["uri"] = json!(data_uri(&buffer));
    file["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0, "SCALE": 1}}});
    file["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    file
}

/// A glTF file that names `a.bin`, and that file: a strip of 8 triangles of area 1 each, whose UVs are bytes.
pub fn draco_gltf(compression_level: i32) -> (Value, Vec<u8>) {
    use draco_core::{DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, MeshEncoder, PointAttribute};
    let positions: Vec<f32> = (0..10).flat_map(|at| [(at / 2 * 2) as f32, (at % 2) as f32, 0.0]).collect();
    let mut mesh = draco_core::Mesh::new();
    for (role, width, kind, bytes) in [
        (GeometryAttributeType::Position, 3, DataType::Float32, bytes_of(&positions)),
        (GeometryAttributeType::Generic, 2, DataType::Uint8, [255, 51].repeat(10)),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(role, width, kind, false, 10);
        attribute.buffer_mut().write(0, &bytes);
        mesh.add_attribute(attribute);
    }
    (0..8_u32).for_each(|at| mesh.add_face([at + at % 2, at + 1 - at % 2, at + 2].map(Into::into)));
    let (mut encoder, mut options, mut packed) = (MeshEncoder::new(), EncoderOptions::new(), EncoderBuffer::new());
    options.set_compression_level(compression_level);
    encoder.set_mesh(mesh);
    encoder.encode(&options, &mut packed).unwrap();

    let mut file = gltf();
    file["accessors"] = json!([
        {"componentType": 5126, "count": 10, "type": "VEC3"},
        {"componentType": 5121, "normalized": true, "count": 10, "type": "VEC2"},
        {"componentType": 5123, "count": 24, "type": "SCALAR"},
    ]);
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1});
    let extensions = json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": attributes}});
    file["meshes"][0]["primitives"][0] = json!({"attributes": attributes, "indices": 2, "extensions": extensions});
    file["bufferViews"][0]["byteLength"] = json!(packed.size());
    file["buffers"][0]["uri"] = json!("a.bin");
    file["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    (file, packed.data().into())
}

/// A glTF file that names `a.bin`, and that file: [`TRIANGLE`], with filtered positions.
pub fn meshopt_gltf(extension: &str) -> (Value, Vec<u8>) {
    use meshoptimizer_rs::codec::{IndexEncoding, VertexEncoding, encode_index_buffer, encode_vertex_buffer};
    let workspace = &mut meshoptimizer_rs::Workspace::default();
    // The exponential filter: a 24-bit mantissa, here times 2 to the power of −1.
    let filtered: Vec<u8> = TRIANGLE.iter().flat_map(|&it| [(2.0 * it) as u8, 0, 0, 0xff]).collect();
    let vertices = encode_vertex_buffer(&filtered, 3, 12, VertexEncoding::DEFAULT, workspace).unwrap();
    let indices = encode_index_buffer(&[0, 1, 2], IndexEncoding::DEFAULT, workspace).unwrap();

    let mut file = gltf();
    file["meshes"][0]["primitives"][0]["indices"] = json!(1);
    let accessor = json!({"bufferView": 1, "componentType": 5123, "count": 3, "type": "SCALAR"});
    file["accessors"].as_array_mut().unwrap().push(accessor);
    file["bufferViews"] = json!([
        {"buffer": 1, "byteLength": 36, "extensions": {extension: {
            "buffer": 0, "byteLength": vertices.len(), "byteStride": 12, "count": 3,
            "mode": "ATTRIBUTES", "filter": "EXPONENTIAL",
        }}},
        {"buffer": 1, "byteOffset": 36, "byteLength": 6, "extensions": {extension: {
            "buffer": 0, "byteOffset": vertices.len(), "byteLength": indices.len(), "byteStride": 2, "count": 3,
            "mode": "TRIANGLES",
        }}},
    ]);
    file["buffers"] = json!([{"uri": "a.bin"}, {"extensions": {extension: {"fallback": true}}}]);
    file["extensionsRequired"] = json!([extension]);
    (file, [vertices, indices].concat())
}

/// A UASTC image of 4×4 texels in one colour.
pub fn ktx2(texel: [u8; 4], with_zstandard: bool) -> Vec<u8> {
    // The mode for a solid colour is 0x17, in five bits.
    let block = (u128::from(u32::from_le_bytes(texel)) << 5 | 0x17).to_le_bytes();
    // A frame of 16 bytes, whose one block is stored as it is.
    let frame: &[u8] = if with_zstandard { &[0x28, 0xb5, 0x2f, 0xfd, 0x20, 16, 16 << 3 | 1, 0, 0] } else { &[] };
    let header = [0, 1, 4, 4, 0, 0, 1, 1, 2 * u32::from(with_zstandard), 104, 44, 0, 0, 0, 0, 0, 0];
    let level = [148, 0, frame.len() as u32 + 16, 0, 16, 0];
    let descriptor = [44, 0, 40 << 16 | 2, 2 << 16 | 1 << 8 | 166, 0x0303, 16, 0, 3 << 24 | 127 << 16, 0, 0, u32::MAX];
    let words = header.into_iter().chain(level).chain(descriptor).flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(frame.iter().copied()).chain(block).collect()
}

#[cfg(feature = "image-formats")]
pub fn encoded(format: image::ImageFormat, texel: [u8; 3]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let image = image::DynamicImage::from(image::RgbImage::from_pixel(4, 4, texel.into()));
    let takes_floats = format == image::ImageFormat::Hdr;
    if takes_floats { image.into_rgb32f().into() } else { image }.write_to(&mut file, format).unwrap();
    file.into_inner()
}
