using System;
using System.IO;
using System.Text;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>Copies a little-endian ELF64 library, marking one entry of .gnu.version_r as weak.</summary>
public class WeakenSymbolVersion : Task
{
    private const uint VersionNeedsSection = 0x6ffffffe; // SHT_GNU_verneed
    private const byte WeakFlag = 0x2; // VER_FLG_WEAK

    [Required]
    public string Source { get; set; }

    [Required]
    public string Destination { get; set; }

    [Required]
    public string Version { get; set; }

    public override bool Execute()
    {
        byte[] elf = File.ReadAllBytes(Source);
        int entry = FindEntry(elf);
        if (entry < 0)
        {
            Log.LogError(
                "{0} no longer asks for {1}. Remove build/TorchSharp.targets if it now loads as shipped.",
                Source,
                Version
            );
            return false;
        }

        elf[entry + 4] |= WeakFlag;
        Directory.CreateDirectory(Path.GetDirectoryName(Destination));
        string partial = Destination + ".partial";
        File.WriteAllBytes(partial, elf);
        File.Move(partial, Destination);
        return true;
    }

    /// <summary>The file offset of the Elf64_Vernaux record that names the version, or -1.</summary>
    private int FindEntry(byte[] elf)
    {
        int Word(int at) => BitConverter.ToInt32(elf, at);
        int Half(int at) => BitConverter.ToUInt16(elf, at);
        int Header(int index) => Word(0x28) + index * Half(0x3a);

        for (int section = 0; section < Half(0x3c); section++)
        {
            int header = Header(section);
            if ((uint)Word(header + 4) != VersionNeedsSection)
            {
                continue;
            }

            int strings = Word(Header(Word(header + 0x28)) + 0x18);
            int need = Word(header + 0x18);
            for (int files = Word(header + 0x2c); files > 0; files--, need += Word(need + 12))
            {
                int entry = need + Word(need + 8);
                for (int versions = Half(need + 2); versions > 0; versions--, entry += Word(entry + 12))
                {
                    int name = strings + Word(entry + 8);
                    if (Encoding.ASCII.GetString(elf, name, Array.IndexOf(elf, (byte)0, name) - name) == Version)
                    {
                        return entry;
                    }
                }
            }
        }

        return -1;
    }
}
