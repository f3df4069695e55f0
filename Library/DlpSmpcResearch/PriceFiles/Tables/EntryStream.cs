using System.IO.Compression;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Reads one entry of a zip, and closes the zip with it.</summary>
internal sealed class EntryStream(ZipArchive archive, int index) : Stream
{
    private readonly Stream _entry = archive.Entries[index].Open();

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => _entry.Read(buffer, offset, count);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _entry.Dispose();
        archive.Dispose();
        base.Dispose(disposing);
    }
}
