/* The state belongs to the stream, so nothing can follow its pointer once the stream is gone. */
#include <stdlib.h>

struct stream { struct state *state; };
struct state { struct stream *stream; };

static void begin(struct stream *stream)
{
    stream->state = malloc(sizeof *stream->state);
    stream->state->stream = stream;
}

int run(void)
{
    struct stream stream;
    begin(&stream);
    return stream.state != NULL;
}
