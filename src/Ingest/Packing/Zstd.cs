using System.Numerics;
using Influence.Ingest.Reading;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Influence.Ingest.Packing;

internal static class Zstd
{
    /// <summary>In MB. It is the largest that the format has.</summary>
    public const int LargestWindow = 2048;

    public static bool Begins(ReadOnlySpan<byte> opening) =>
        opening is [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

    public static Stream Unpack(Stream packed, int windowMegabytes)
    {
        var unpacked = new DecompressionStream(packed);
        int bits = 20 + BitOperations.Log2((uint)Math.Clamp(windowMegabytes, 1, LargestWindow));
        unpacked.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, bits);
        return unpacked;
    }

    /// <summary>What went wrong, if the exception comes from unpacking.</summary>
    public static string? Damage(Exception failure, int windowMegabytes) => failure switch
    {
        ZstdException { Code: ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge } when windowMegabytes < LargestWindow =>
            $"the zstd data needs a window above the limit of {windowMegabytes} MB." +
            $"{Mention.Advice} {Mention.Of("zstd-window", $"{LargestWindow}")} lets it take up to that many MB of memory.",
        ZstdException or EndOfStreamException => "the zstd data is damaged or cut short.",
        _ => null,
    };
}
