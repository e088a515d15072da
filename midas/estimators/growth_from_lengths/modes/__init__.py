"""What ELEFAN, SLCA and PROJMAT share: each scores growth curves against length samples, and takes the best."""
