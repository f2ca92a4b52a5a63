using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;
using SetEst.Node.Configuration.Toml;

namespace SetEst.Node.Configuration;

/// <summary>Reads <c>[motion]</c>.</summary>
internal static class MotionReader
{
    private static readonly string[] Bounds = ["forward_error", "lateral_error", "heading_error"];

    public static MotionSettings Read(Section motion, ICollection<string> warnings)
    {
        motion.Allow(
        [
            "model", "noise", "time_offset", "timing_error", "distance_scale", "turn_scale", "speed_offset", "turn_rate_offset",
            "travel_angle", "horizon", "timeout", "max_speed", "max_turn_rate", .. Bounds,
        ]);
        var defaults = new MotionSettings();
        MotionSettings settings = defaults with
        {
            TimeOffset = ReadTimeOffset(motion),
            DistanceScale = motion["distance_scale"]?.NonZero() ?? defaults.DistanceScale,
            TurnScale = motion["turn_scale"]?.NonZero() ?? defaults.TurnScale,
            SpeedOffset = motion["speed_offset"]?.Number() ?? 0,
            TurnRateOffset = motion["turn_rate_offset"]?.Number() ?? 0,
            TravelAngle = motion["travel_angle"]?.Number(-Math.Tau, Math.Tau) ?? 0,
            Horizon = motion["horizon"]?.Number(least: 0.001) ?? defaults.Horizon,
            Timeout = motion["timeout"]?.Positive() ?? defaults.Timeout,
            MaxSpeed = ReadLimit(motion["max_speed"]),
            MaxTurnRate = ReadLimit(motion["max_turn_rate"]),
            ForwardError = ReadBound(motion["forward_error"]),
            LateralError = ReadBound(motion["lateral_error"]),
            HeadingError = ReadBound(motion["heading_error"]),
            EulerNoise = ReadNoise(motion),
        };
        if (settings.EulerNoise is null && Bounds.Where(key => motion[key] is null).ToList() is [_, ..] absent)
        {
            warnings.Add($"{motion.Place}: [motion] has no {string.Join(", ", absent)}, so odometry is taken to be exact there");
        }

        return settings with { TimingError = ReadTimingError(motion, settings) };
    }

    /// <summary>Large enough to bring a clock that starts at 0 to Unix time.</summary>
    public static double ReadTimeOffset(Section section) => section["time_offset"]?.Number(-1e10, 1e10) ?? 0;

    public static double ReadTimingError(Section section, MotionSettings motion)
    {
        if (section["timing_error"] is not { } setting || setting.Number(least: 0) == 0)
        {
            return 0;
        }

        return double.IsFinite(motion.MaxSpeed) && double.IsFinite(motion.MaxTurnRate)
            ? setting.Number()
            : throw setting.Error("needs motion.max_speed and motion.max_turn_rate, which turn it into a distance and an angle");
    }

    /// <summary>
    /// The terms of an error bound in the order of <paramref name="terms"/>. A bound without a table is the first.
    /// </summary>
    public static Interval[]? ReadTerms(Setting? bound, params string[] terms)
    {
        if (bound?.Value is not Section table)
        {
            return bound is null ? null : [bound.Bound(), .. new Interval[terms.Length - 1]];
        }

        table.Allow(terms);
        return [.. terms.Select(term => table[term]?.Bound() ?? default)];
    }

    private static double ReadLimit(Setting? limit) =>
        limit is null or { Value: double.PositiveInfinity } ? double.PositiveInfinity : limit.Number(least: 0);

    private static MotionErrorBound ReadBound(Setting? bound)
    {
        Interval[]? terms = ReadTerms(bound, "fixed", "per_metre", "per_radian", "per_second");
        return terms is null ? default : new(terms[0], terms[1], terms[2], terms[3]);
    }

    private static PoseBox? ReadNoise(Section motion)
    {
        if (motion["model"]?.Choice("arcs", "euler") is not "euler")
        {
            return motion["noise"] is { } unused ? throw unused.Error("applies only with model = \"euler\"") : null;
        }

        if (Bounds.Select(key => motion[key]).FirstOrDefault(bound => bound is not null) is { } replaced)
        {
            throw replaced.Error("does not apply with model = \"euler\", where noise replaces it");
        }

        Section noise = motion.Require("noise", "model = \"euler\" needs { x = .., y = .., heading = .. }").Table();
        noise.Allow("x", "y", "heading");
        return new PoseBox(noise["x"]?.Bound() ?? default, noise["y"]?.Bound() ?? default, noise["heading"]?.Bound() ?? default);
    }
}
