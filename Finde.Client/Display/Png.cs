using Finde.CommandLine;
using Finde.Reports.Figures;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace Finde.Client.Display;

internal static class Png
{
    /// <summary>Pixels to each of the drawing's units, enough for print.</summary>
    private const int Scale = 2;

    public static byte[] Of(Figure figure)
    {
        if (SKFontManager.Default.FontFamilyCount == 0)
        {
            throw new OperationException(
                "A PNG needs a font for its labels, and this machine has none. Install one, "
                    + "such as fonts-liberation. Pages and SVG need none."
            );
        }

        (int width, int height) = FigureRenderer.Size(figure);
        using var bitmap = new SKBitmap(Scale * width, Scale * height);
        using var canvas = new SKCanvas(bitmap);
        using var surface = new SkiaRenderContext
        {
            SkCanvas = canvas,
            RenderTarget = RenderTarget.PixelGraphic,
            DpiScale = Scale,
            UseTextShaping = false,
        };
        canvas.Clear(SKColors.White);
        FigureRenderer.Render(figure, surface, Font());
        using SKData data = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return data.ToArray();
    }

    /// <summary>Without fontconfig, Skia knows no substitutes, and would take whichever font it found first.</summary>
    private static string Font() =>
        new[] { FigureRenderer.Font, "Liberation Sans", "Helvetica", "DejaVu Sans", "Noto Sans" }
            .Intersect(SKFontManager.Default.FontFamilies)
            .FirstOrDefault(FigureRenderer.Font);
}
