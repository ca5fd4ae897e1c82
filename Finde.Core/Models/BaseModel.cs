using Finde.Core.Models.Forms;

namespace Finde.Core.Models;

/// <summary>The name under which a <see cref="BaseForm"/> is chosen and stored.</summary>
internal enum BaseModel
{
    Node,
    Hnn,
    Chnn,
    Mechanical,
}

internal static class BaseModels
{
    /// <summary>In the order of <see cref="BaseModel"/>.</summary>
    private static readonly BaseForm[] Forms = [new Node(), new Hnn(), new Chnn(), new Mechanical()];

    public static BaseForm Form(this BaseModel model) => Forms[(int)model];
}
