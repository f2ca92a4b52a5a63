using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;
using SetEst.Node.Configuration.Toml;

namespace SetEst.Node.Configuration;

/// <summary>Reads a configuration and checks every value, so that no later stage has to refuse one.</summary>
internal static class ConfigurationReader
{
    public static RobotConfiguration ReadFile(string path, IReadOnlyList<string> overrides) =>
        Read(ConfigurationSource.FromFile(path, overrides));

    public static RobotConfiguration Read(ConfigurationSource source)
    {
        (Section root, bool draft) = (source.Parse(), source.IsDraft);
        root.Allow(["map", "start", "motion", "sensor", "outliers", "budget", "robot", "zone", .. DeviceReader.Sections]);
        Section map = root.Table("map").Allow("beacons", "x", "y");
        List<string> warnings = [.. source.Warnings];
        MotionSettings motion = MotionReader.Read(root.Table("motion"), draft ? [] : warnings);
        IReadOnlyList<Section> sensors = root.Tables("sensor", Limits.Sensors);
        if (sensors.Count == 0)
        {
            sensors = draft ? [new Section("sensor", root.Place)] : throw root.Place.Error("needs at least one [[sensor]]");
        }

        Interval Area(string axis) => draft && map[axis] is null
            ? Interval.Entire
            : MapReader.ReadArea(map.Require(axis, "the range [low, high] that the robot never leaves"));

        (Interval areaX, Interval areaY) = (Area("x"), Area("y"));
        MapSource beacons = source.Map ?? MapReader.Locate(map, source, warnings);
        var settings = new LocalizerSettings
        {
            AreaX = areaX,
            AreaY = areaY,
            Start = MapReader.ReadStart(root.Table("start"), areaX, areaY),
            Motion = motion,
            Sensors = SensorReader.Read(sensors, motion, draft ? [] : warnings),
            Outliers = ReadOutliers(root.Table("outliers")),
            Budget = ReadBudget(root.Table("budget")),
            RobotRadius = root.Table("robot").Allow("radius")["radius"]?.Number(least: 0) ?? 0,
            Zones = MapReader.ReadZones(root),
            Beacons = BeaconReader.Read(beacons, warnings),
        };
        return new RobotConfiguration(source, beacons, settings, DeviceReader.Read(root, sensors), warnings);
    }

    private static OutlierAllowance ReadOutliers(Section outliers)
    {
        outliers.Allow("at_most", "in_any");
        int? window = outliers["in_any"]?.Integer(1, Limits.OutlierWindow);
        if (outliers["at_most"] is not { } atMost || atMost.Integer(0, Limits.Outliers) is not (> 0 and int wrong))
        {
            return OutlierAllowance.None;
        }

        Setting inAny = outliers.Require("in_any", $"among how many consecutive readings may {wrong} be wrong?");
        return wrong < window ? new(wrong, window.Value) : throw inAny.Error($"must be above at_most, which is {wrong}");
    }

    private static Budget ReadBudget(Section budget)
    {
        budget.Allow("preset", "generators", "constraints", "pivots", "passes", "readings_per_step", "cells");
        Budget preset = budget["preset"]?.Choice("small", "default", "tight") switch
        {
            "small" => Budget.Small,
            "tight" => Budget.Tight,
            _ => Budget.Default,
        };

        // Each constraint takes a generator, so one cap that is given alone moves the other with it.
        int? generators = budget["generators"]?.Integer(3, Limits.Constraints + 3);
        int? constraints = budget["constraints"]?.Integer(0, Limits.Constraints);
        return new Budget
        {
            Generators = generators ?? (constraints + 3) ?? preset.Generators,
            Constraints = constraints ?? (generators - 3) ?? preset.Constraints,
            Pivots = budget["pivots"]?.Integer(0, Limits.Pivots) ?? preset.Pivots,
            Passes = budget["passes"]?.Integer(1, Limits.Passes) ?? preset.Passes,
            ReadingsPerStep = budget["readings_per_step"]?.Integer(1, Limits.ReadingsPerStep) ?? preset.ReadingsPerStep,
            Cells = budget["cells"]?.Integer(1, Limits.Cells) ?? preset.Cells,
        };
    }
}
