namespace Finde.Core.Text;

internal static class Resource
{
    /// <summary>A file that was built into the assembly of <paramref name="owner"/>.</summary>
    public static string Text(Type owner, string name)
    {
        using var reader = new StreamReader(owner.Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
