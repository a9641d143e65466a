using System.Buffers.Binary;
using System.Text;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Bruker;

namespace TofCloud.Formats.Writers;

/// <summary>Writes the two files of a flex spectrum, for simulated studies. Their folder is <c>sample/0_A1/1/1SLin</c>.</summary>
internal static class BrukerWriter
{
    public static byte[] Fid(ReadOnlySpan<int> counts)
    {
        byte[] bytes = new byte[counts.Length * sizeof(int)];
        for (int i = 0; i < counts.Length; i++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(i * sizeof(int)), counts[i]);
        }

        return bytes;
    }

    public static byte[] Acqu(int samples, TimeAxis clock, FlexCalibration calibration, SpectrumInfo? info = null)
    {
        info ??= new SpectrumInfo();
        (double c0, double c1, double c2, double c3, double massOffset) = calibration;
        string cubic = Invariant($"{FlexCalibration.CubicBlock} {clock.FirstNs} {clock.StepNs} {c0} {c1} {c2} {c3} {massOffset} 2");
        FormattableString[] records =
        [
            $"TITLE= XMASS Parameter file",
            $".IONIZATION MODE= {info.IsNegativeMode switch { true => "LD-", false => "LD+", null => "" }}",
            $"$AQ_DATE= <{info.AcquiredAt:yyyy-MM-ddTHH:mm:ss.fffzzz}>",
            $"$BYTORDA= 0",
            $"$CMT1= <{Labels.OnOneLine(info.Title)}>",
            $"$DELAY= {clock.FirstNs}",
            $"$DW= {clock.StepNs}",
            $"$HPClBHi= 0",
            $"$HPClBLo= 0",
            $"$HPClOrd= 0",
            $"$HPClUse= no",
            $"$INSTRUM= <{Labels.OnOneLine(info.Instrument)}>",
            $"$Lift1= 0",
            $"$Lift2= 0",
            $"$ML1= {c1}",
            $"$ML2= {c0}",
            $"$ML3= {c2}",
            $"$NoSHOTS= {info.Shots}",
            $"$NTBCal= <{(calibration.IsCubic ? cubic : "")}>",
            $"$PATCHNO= <{Labels.OnOneLine(info.Spot)}>",
            $"$SPType= 0",
            $"$TD= {samples}",
            $"$TgIDS= <{Labels.OnOneLine(info.Plate)}>",
            $"$TLift= 0",
            $"END=",
        ];
        return Encoding.Latin1.GetBytes(string.Concat(records.Select(record => $"##{Invariant(record)}\r\n")));
    }
}
