//! An application's own device and textures, copies to and from the host, and what is refused.

use crate::{context, ink};
use vg_api::gpu::{Composite, Gpu, wgpu};
use vg_api::stages::{Stages, StandardFlattener};
use vg_api::{
    Color, Context, EdgeBlend, Error, ExecutorKind, FillRule, ImageRef, Options, PixelFormat, PixelPoint, Rect,
    pixel_rect,
};
use wgpu::{TextureFormat, TextureUsages};

crate::tests![
    presents_upright_in_the_textures_own_encoding,
    presents_the_mean_of_the_samples,
    refuses_a_texture_that_does_not_suit,
    every_format_survives_the_round_trip,
    contexts_share_the_default_device_across_threads,
    refuses_what_it_cannot_do,
];

/// A texture of 64×2 pixels whose bytes are all `byte`.
fn texture(gpu: &Gpu, format: TextureFormat, byte: u8) -> wgpu::Texture {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 64, height: 2, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC | TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let texture = gpu.device().create_texture(&descriptor);
    gpu.queue().write_texture(texture.as_image_copy(), &[byte; 512], LAYOUT, texture.size());
    texture
}

const LAYOUT: wgpu::TexelCopyBufferLayout =
    wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(256), rows_per_image: None };

/// Checks the first pixel of the top row and of the bottom row, to within one.
#[track_caller]
fn expect(gpu: &Gpu, texture: &wgpu::Texture, expected: [[u8; 4]; 2]) {
    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 512,
        usage,
        mapped_at_creation: false,
    });
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: LAYOUT };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), to, texture.size());
    gpu.queue().submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    gpu.wait().unwrap();
    let bytes = buffer.get_mapped_range(..).unwrap();
    let found = [&bytes[..4], &bytes[256..260]].concat();
    assert!(
        found.iter().zip(expected.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 1),
        "{found:?} is not {expected:?}"
    );
}

fn presents_upright_in_the_textures_own_encoding(gpu: &Gpu) {
    let own = Gpu::new(gpu.device(), gpu.queue()).unwrap();
    let mut context = context(&own, 64, 2);
    context.clear(pixel_rect(0, 1, 64, 1), Color::rgb8(10, 100, 200)).unwrap();
    context.clear(pixel_rect(0, 0, 64, 1), Color::rgba8(255, 0, 0, 128)).unwrap();
    // Half of the light is 188 in sRGB.
    for (format, composite, expected) in [
        (TextureFormat::Rgba8Unorm, Composite::Replace, [[10, 100, 200, 255], [128, 0, 0, 128]]),
        (TextureFormat::Rgba8Unorm, Composite::Over, [[10, 100, 200, 255], [255, 127, 127, 255]]),
        (TextureFormat::Bgra8UnormSrgb, Composite::Replace, [[200, 100, 10, 255], [0, 0, 188, 128]]),
        (TextureFormat::Bgra8UnormSrgb, Composite::Over, [[200, 100, 10, 255], [187, 187, 255, 255]]),
    ] {
        let target = texture(gpu, format, 255);
        context.present(&target, composite).unwrap();
        expect(gpu, &target, expected);
    }
    assert_eq!(own.counters().readbacks, 0);
}

fn presents_the_mean_of_the_samples(gpu: &Gpu) {
    for (resolve, half) in [(EdgeBlend::Linear, 188), (EdgeBlend::Surface, 128)] {
        let options = Options::default().with_samples(4).with_resolve(resolve);
        let mut context = Context::on_gpu(gpu, 64, 2, PixelFormat::Sxbgr8888, &options).unwrap();
        context.fill(&Rect::new(0.0, 0.0, 64.0, 1.5).into(), FillRule::NonZero, &Color::WHITE.into()).unwrap();
        let target = texture(gpu, TextureFormat::Rgba8Unorm, 0);
        context.present(&target, Composite::Replace).unwrap();
        expect(gpu, &target, [[half, half, half, 255], [255; 4]]);
    }
}

fn refuses_a_texture_that_does_not_suit(gpu: &Gpu) {
    let target = texture(gpu, TextureFormat::Rgba8Unorm, 0);
    let error = context(gpu, 8, 8).present(&target, Composite::Over).unwrap_err();
    assert!(error.to_string().contains("as large as the surface"), "{error}");
    let mut on_cpu = Context::new(64, 2, PixelFormat::RGBA, &Options::default()).unwrap();
    assert!(matches!(on_cpu.present(&target, Composite::Over), Err(Error::Unsupported(_))));

    let mut context = context(gpu, 64, 2);
    context.fill(&Rect::new(0.0, 0.0, 3.0, 1.0).into(), FillRule::NonZero, &Color::WHITE.into()).unwrap();
    assert!(matches!(context.present(&texture(gpu, TextureFormat::Rgba8Uint, 0), Composite::Over), Err(Error::Gpu(_))));
    assert_eq!(ink(&mut context), 3.0);
}

fn every_format_survives_the_round_trip(gpu: &Gpu) {
    let bytes: Vec<u8> = (0..1024u32).map(|i| (i * 167 + i / 256 * 59) as u8).collect();
    for &format in PixelFormat::ALL {
        let noise = ImageRef::new(&bytes, 256, 1, 1024, format).unwrap();
        let mut context = Context::on_gpu(gpu, 256, 1, format, &Options::default()).unwrap();
        context.write_pixels(PixelPoint::zero(), noise).unwrap();
        let back = context.to_image(format).unwrap();
        let layout = format.layout();
        for x in 0..256 {
            let channels = |word: Option<u32>| [0, 1, 2, 3].map(|c| word.unwrap() >> layout.shifts[c] & layout.max(c));
            let sent = channels(noise.word(x, 0));
            let expected = sent.map(|v| if layout.encoding.premultiplied { v.min(sent[3]) } else { v });
            assert_eq!(channels(back.view().word(x, 0)), expected, "{format:?} at {x}");
        }
    }
}

fn contexts_share_the_default_device_across_threads(_: &Gpu) {
    let draw = |width: u8| {
        let mut context =
            Context::new(16, 16, PixelFormat::RGBA, &Options::default().with_executor(ExecutorKind::Gpu)).unwrap();
        assert!(context.gpu().unwrap().device() == Gpu::shared().unwrap().device());
        assert!(context.renderer().contains(&context.gpu().unwrap().device().adapter_info().name));
        for height in 1..=16 {
            let shape = Rect::new(0.0, 0.0, width.into(), height.into()).into();
            context.fill(&shape, FillRule::NonZero, &Color::BLACK.into()).unwrap();
            assert_eq!(ink(&mut context), f64::from(width) * f64::from(height));
        }
    };
    std::thread::scope(|scope| (1..=4).for_each(|width| _ = scope.spawn(move || draw(width))));
}

fn refuses_what_it_cannot_do(gpu: &Gpu) {
    let make = |width, options: &Options| Context::on_gpu(gpu, width, 1, PixelFormat::RGBA, options).map(drop);
    assert_eq!(make(8192, &Options::default()), Ok(()));
    for width in [0, 8193, u32::MAX] {
        assert!(make(width, &Options::default()).unwrap_err().to_string().contains("1 to 8192 pixels"));
    }
    let custom = Options::default().with_stages(Stages::default().with_flattener(StandardFlattener));
    assert!(make(1, &custom).unwrap_err().to_string().contains("custom flattener"));
}
