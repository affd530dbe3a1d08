declare module 'autocannon' {
  export default function autocannon(options: object): Promise<{ '2xx': number }>;
}
