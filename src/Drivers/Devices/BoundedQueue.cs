namespace SetEst.Drivers.Devices;

/// <summary>A queue from one thread to one other that never waits, locks or allocates.</summary>
internal sealed class BoundedQueue<T>(int capacity)
    where T : struct
{
    private readonly T[] items = new T[capacity];
    private long added;
    private long taken;

    public int Count => (int)(Volatile.Read(ref added) - Volatile.Read(ref taken));

    public bool TryAdd(in T item)
    {
        if (Count == items.Length)
        {
            return false;
        }

        items[added % items.Length] = item;
        Volatile.Write(ref added, added + 1);
        return true;
    }

    public bool TryTake(out T item)
    {
        if (Count == 0)
        {
            item = default;
            return false;
        }

        item = items[taken % items.Length];
        Volatile.Write(ref taken, taken + 1);
        return true;
    }
}
