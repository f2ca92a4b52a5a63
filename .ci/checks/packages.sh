# Packs the tool and the library from a clone, then uses both as a stranger would, with the clone gone.
git clone --quiet . "$SCRATCH/clone"
cd "$SCRATCH"
dotnet pack clone/src/Node --verbosity quiet --output feed
dotnet pack clone/src/Estimator --verbosity quiet --output feed
version=$(dotnet msbuild clone/src/Node -getProperty:Version)
rm -rf clone

# Only these packages, and a cache of their own, so that no earlier build of the same version can stand in.
export NUGET_PACKAGES=$SCRATCH/cache
cat >nuget.config <<XML
<configuration><packageSources><clear /><add key="feed" value="$SCRATCH/feed" /></packageSources></configuration>
XML

echo "-- the tool"
dotnet tool install SetEst.Robot --version "$version" --tool-path tools --configfile nuget.config
DOTNET_ROOT=$(dirname "$(realpath "$(command -v dotnet)")") "$SETEST_HIL" replay roboclaw-linktrack-aoa --node tools/setest

echo "-- the library"
mkdir embed
cat >embed/embed.csproj <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><UseAppHost>false</UseAppHost>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="SetEst.Estimator" Version="$version" /></ItemGroup>
</Project>
XML
cat >embed/Program.cs <<'CSHARP'
using System;
using SetEst.Estimator.Localization;
using SetEst.Estimator.Numerics;

// A robot drives along y = 1 at 0.5 m/s, and ranges three beacons.
Beacon[] beacons = [new("a", 0, 0), new("b", 8, 0), new("c", 4, 6)];
var slip = new MotionErrorBound(new Interval(-0.01, 0.01));
var localizer = new Localizer(new LocalizerSettings
{
    AreaX = new(0, 8),
    AreaY = new(0, 6),
    Beacons = beacons,
    Sensors = [new SensorSettings { RangeError = new RangeErrorBound(new Interval(-0.05, 0.05)) }],
    Motion = new MotionSettings { ForwardError = slip, LateralError = slip, HeadingError = slip },
});
Enclosure enclosure = localizer.CreateEnclosure();
for (int step = 0; step <= 50; step++)
{
    double time = step / 10.0;
    localizer.Add(OdometrySample.Velocity(time, 0.5, 0));
    Beacon beacon = beacons[step % 3];
    localizer.Add(new Reading(time, 0, step % 3, double.Hypot(1 + (time / 2) - beacon.X, 1 - beacon.Y), null));
    while (localizer.Step(time, enclosure))
    {
    }
}

(Interval x, Interval y, _) = enclosure.Box;
Console.WriteLine($"at {enclosure.Time} s: x in {x}, y in {y}");
return enclosure.Time == 5 && x.Low <= 3.5 && 3.5 <= x.High && y.Low <= 1 && 1 <= y.High && x.High - x.Low < 0.5 ? 0 : 1;
CSHARP
dotnet run --project embed
