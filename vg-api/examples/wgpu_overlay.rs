//! Draws a gauge over the frames of an application that already uses wgpu.
//!
//! The application here only clears its frame, and a texture stands in for its swap chain, so that no window is
//! needed. Run it with `cargo run -p vg-api --features gpu --example wgpu_overlay`.

use vg_api::gpu::{Composite, Gpu, wgpu};
use vg_api::{Cap, Color, Context, FillRule, Options, Path, PixelFormat, Shape, Stroke, Transform};

const SIDE: u32 = 256;

/// Made once. Shapes that are kept are uploaded once.
struct Overlay {
    context: Context<'static>,
    dial: Shape,
    needle: Shape,
}

impl Overlay {
    fn new(gpu: &Gpu) -> Result<Self, vg_api::Error> {
        let context = Context::on_gpu(gpu, SIDE, SIDE, PixelFormat::RGBA_PRE, &Options::default())?;
        let mut needle = Path::new();
        needle.move_to((0.0, 0.0)).line_to((0.0, 85.0));
        Ok(Self { context, dial: Path::ellipse((0.0, 0.0), (100.0, 100.0)).into(), needle: needle.into() })
    }

    fn draw(&mut self, radians: f64, frame: &wgpu::Texture) -> Result<(), vg_api::Error> {
        let (context, middle) = (&mut self.context, f64::from(SIDE) / 2.0);
        let (sine, cosine) = radians.sin_cos();
        context.clear(context.bounds(), Color::TRANSPARENT)?;
        context.state.transform = Transform::new(cosine, sine, -sine, cosine, middle, middle);
        context.fill(&self.dial, FillRule::NonZero, &Color::BLACK.with_alpha(0.6).into())?;
        context.stroke(&self.dial, &Stroke::new(4.0), &Color::WHITE.into())?;
        context.stroke(&self.needle, &Stroke::new(6.0).with_cap(Cap::Round), &Color::rgb8(255, 80, 40).into())?;
        context.present(frame, Composite::Over)
    }
}

/// The application's own drawing.
fn draw_scene(device: &wgpu::Device, queue: &wgpu::Queue, frame: &wgpu::Texture) {
    let (mut encoder, view) =
        (device.create_command_encoder(&Default::default()), frame.create_view(&Default::default()));
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLUE), store: wgpu::StoreOp::Store };
    let target = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(target)], ..Default::default() });
    queue.submit([encoder.finish()]);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let frame = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("frame"),
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Bgra8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });

    let gpu = Gpu::new(&device, &queue)?;
    let mut overlay = Overlay::new(&gpu)?;
    for step in 0..60 {
        draw_scene(&device, &queue, &frame);
        overlay.draw(f64::from(step) * -0.05, &frame)?;
    }
    println!("60 frames on {}: {:#?}", gpu.name(), gpu.counters());
    Ok(())
}
