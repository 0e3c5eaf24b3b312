/** The record of every job. Ids count up from 0 without gaps. */
public class Event {
    public long id;
    /** Large records fill the network buffers, and so cause backpressure, within seconds. */
    public String padding;
}
