namespace DlpSmpc.Tests;

public class OrderSizerTests
{
    private static readonly AccountSnapshot Flat = new() { Equity = 10_000, Price = 30 };

    [TestCase(0.5, 0, 166, 0)]
    [TestCase(-0.5, 0, -166, 0)]
    [TestCase(0.5, 200, -33, 0)]
    [TestCase(0, -7, 7, 0)]
    [TestCase(-0.3, 50, -150, -50)]
    [TestCase(0.3, -50, 150, 50)]
    [TestCase(0.002, 0, 0, 0)]
    public void WholeShares_StopShortOfTheTarget_AndAFlipNamesItsClosingPart(double exposure, int held, int quantity, int closing) =>
        Assert.That(new OrderSizer().Size(exposure, Flat with { Quantity = held }), Is.EqualTo(new SizedOrder(quantity, closing)));

    [TestCase(0.309, 0)]
    [TestCase(0.315, 5)]
    public void Band_LeavesANearbyPositionAlone(double exposure, int quantity) =>
        Assert.That(new OrderSizer { Band = 0.01 }.Size(exposure, Flat with { Quantity = 100 }).Quantity, Is.EqualTo((decimal)quantity));

    [Test]
    public void Band_DoesNotKeepAPositionThatShouldBeClosed() =>
        Assert.That(new OrderSizer { Band = 0.1, LongOnly = true }.Size(-0.5, Flat with { Quantity = 2 }).Quantity, Is.EqualTo(-2m));

    [Test]
    public void CapAndBuffer_LimitBothSides_EvenAtTheCostOfALot()
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(new OrderSizer { CashBuffer = 0.1 }.Size(1, Flat).Quantity, Is.EqualTo(300m));
            Assert.That(new OrderSizer { CashBuffer = 0.1 }.Size(0.6, Flat).Quantity, Is.EqualTo(200m));
            Assert.That(new OrderSizer { MaxExposure = 0.5 }.Size(1, Flat with { Quantity = 200 }).Quantity, Is.EqualTo(-34m));
            Assert.That(new OrderSizer { MaxExposure = 0.5 }.Size(-1, Flat with { Quantity = -200 }).Quantity, Is.EqualTo(34m));
        }
    }

    [Test]
    public void Minimums_DropAnOrder_OrKeepAFlipWhole()
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(new OrderSizer { MinQuantity = 11 }.Size(0.03, Flat).Quantity, Is.Zero);
            Assert.That(new OrderSizer { MinValue = 301 }.Size(0.03, Flat).Quantity, Is.Zero);
            Assert.That(new OrderSizer { MinValue = 300 }.Size(-0.03, Flat with { Quantity = 2 }), Is.EqualTo(new SizedOrder(-12, 0)));
        }
    }

    [Test]
    public void FeeInTheCoin_LeavesNoShortBehind()
    {
        var quantity = new OrderSizer { LotSize = 0.001m }.Size(0, Flat with { Quantity = -1, FeeRate = 0.002m, IsFeeInAsset = true }).Quantity;

        Assert.That(-1 + quantity * 0.998m, Is.InRange(0m, 0.001m));
    }

    [Test]
    public void UnsettledCash_IsNotSpent() =>
        Assert.That(new OrderSizer { CashBuffer = 0.02 }.Size(0.9, Flat with { SettledCash = 3_230, FeeRate = 0.01m }).Quantity, Is.EqualTo(100m));

    [Test]
    public void NoEquity_ClosesThePosition() => Assert.That(new OrderSizer().Size(0.5, Flat with { Equity = -5, Quantity = -9 }).Quantity, Is.EqualTo(9m));

    [Test]
    public void AnyOrder_IsInWholeLots_AndLandsWithinTheBandAndALot()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var sizer = new OrderSizer
            {
                LotSize = (decimal)Math.Pow(10, -random.Next(9)),
                Band = 0.01 * random.Next(2),
                MaxExposure = random.Next(2) == 0 ? 1 : 0.4,
                LongOnly = random.Next(4) == 0,
            };
            var price = (decimal)Math.Exp(8 * random.NextDouble());
            var account = Flat with
            {
                Price = price,
                Quantity = random.Next(-12_000, 12_000) / price,
                FeeRate = random.Next(3) * 0.01m,
                IsFeeInAsset = random.Next(2) == 0,
            };
            var exposure = random.Next(5) == 0 ? 0 : 2 * random.NextDouble() - 1;

            var quantity = sizer.Size(exposure, account).Quantity;

            var fee = account.FeeRate * Math.Abs(quantity);
            var (after, equity) = (account.Quantity + quantity - (account.IsFeeInAsset ? fee : 0), account.Equity - fee * price);
            var allowed = (quantity == 0 ? (decimal)sizer.Band * equity : 0) + sizer.LotSize * price * (1 + 2 * account.FeeRate);
            if (quantity % sizer.LotSize != 0 ||
                Math.Abs(after * price - (decimal)sizer.Target(exposure) * equity) > allowed || (sizer.Target(exposure) == 0 && after < 0))
            {
                Assert.Fail($"{sizer} ordered {quantity} for {exposure} from {account}.");
            }
        }
    }

    [Test]
    public void Nonsense_IsRefused()
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(() => new OrderSizer().Size(double.NaN, Flat), Throws.TypeOf<InvalidInputException>());
            Assert.That(() => new OrderSizer().Size(0.5, Flat with { Price = 0 }), Throws.TypeOf<InvalidInputException>());
            Assert.That(() => new OrderSizer { LotSize = 0 }.Size(0.5, Flat), Throws.TypeOf<InvalidInputException>());
        }
    }
}
