import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Collections;
import sun.net.spi.nameservice.NameService;

/**
 * A Java 8 agent. Old Flink listens on every interface and looks its hosts up in the DNS, whatever its settings.
 * With this agent, "every interface" is the loopback address given as its argument, and no name leaves the JVM.
 */
public class LoopbackOnly implements NameService {
    public static void premain(String host) throws Exception {
        Object addresses = field(InetAddress.class, "impl").get(null);
        field(addresses.getClass(), "anyLocalAddress").set(addresses, InetAddress.getByName(host));
        field(InetAddress.class, "nameServices").set(null, Collections.singletonList(new LoopbackOnly()));
    }

    private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }

    @Override
    public InetAddress[] lookupAllHostAddr(String name) {
        return new InetAddress[] {InetAddress.getLoopbackAddress()};
    }

    @Override
    public String getHostByAddr(byte[] address) throws UnknownHostException {
        throw new UnknownHostException("the lab's hosts have no names");
    }
}
