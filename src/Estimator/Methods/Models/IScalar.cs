using SetEst.Estimator.Numerics;

namespace SetEst.Estimator.Methods;

/// <summary>
/// The numbers that a model is written in. The library runs the one definition on points, on intervals and on derivatives
/// over intervals. There is no comparison, since a branch on a whole set of states would be wrong for some of them.
/// </summary>
/// <typeparam name="T">The number type itself.</typeparam>
public interface IScalar<T>
    where T : struct, IScalar<T>
{
    /// <summary>A constant, taken as exact.</summary>
    static abstract implicit operator T(double value);

    /// <summary>A constant that is known only to lie in an interval. A point value uses its middle.</summary>
    static abstract implicit operator T(Interval value);

    /// <summary>The sum.</summary>
    static abstract T operator +(T left, T right);

    /// <summary>The difference.</summary>
    static abstract T operator -(T left, T right);

    /// <summary>The negation.</summary>
    static abstract T operator -(T value);

    /// <summary>The product.</summary>
    static abstract T operator *(T left, T right);

    /// <summary>The quotient. A divisor of 0 is outside the domain.</summary>
    static abstract T operator /(T left, T right);

    /// <summary>The square, which has tighter bounds than the product of a number with itself.</summary>
    static abstract T Square(T value);

    /// <summary>The square root. Its slope is unbounded at 0.</summary>
    static abstract T Sqrt(T value);

    /// <summary>The sine.</summary>
    static abstract T Sin(T angle);

    /// <summary>The cosine.</summary>
    static abstract T Cos(T angle);

    /// <summary>The direction of a point, between -π and π. The origin and the negative x axis are outside the domain.</summary>
    static abstract T Atan2(T y, T x);

    /// <summary>The exponential.</summary>
    static abstract T Exp(T value);

    /// <summary>The natural logarithm of a positive number.</summary>
    static abstract T Log(T value);

    /// <summary>The absolute value.</summary>
    static abstract T Abs(T value);

    /// <summary>-1, 0 or 1. Its slope is unbounded at 0.</summary>
    static abstract T Sign(T value);
}

/// <summary>A number that can carry a derivative, most of which are exactly 0.</summary>
internal interface IDifferentiable
{
    bool IsZero { get; }
}
